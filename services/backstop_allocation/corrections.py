"""Putting the journal's facts right. What follows from them is left to `recording.correct`."""

from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import Contributed, ContributionRestated
from backstop.contracts.events.restatements import LossesRestated
from backstop_allocation import facts, reports
from backstop_allocation.events import BooksClosed, ReductionsNoted
from backstop_allocation.outlook import publish_outlook
from backstop_allocation.recording import correct, on_its_day
from backstop_allocation.state import State
from backstop_allocation.workings import Entry


def take_restatement(state: State, event: ContributionRestated) -> Iterator[Event]:
    """An event is restated from its first fact, so today's rules reach all of one that an earlier edition decided."""
    restated, rescinded = event.restated, event.restated.rescinded
    if event.reductions != state.reductions:
        yield ReductionsNoted(reductions=event.reductions)
    yield from restated.rosters
    journal = [_as_restated(entry, restated, event.top_ups) for entry in state.journal]
    if rescinded:
        journal = [entry for entry in journal if getattr(entry, "event", None) != rescinded.event]
    by_number = {entry.report: entry for entry in journal if isinstance(entry, facts.Reported)}
    again = {contributed.report: contributed for contributed in event.contributed}
    changed = sorted({*restated.reports, *again, *event.waiting} & by_number.keys())
    for number in changed:
        journal = _with_pass(journal, by_number[number], again.get(number), waits=number in event.waiting)
    events = {by_number[number].event for number in changed} | {loss.event for loss in restated.losses}
    periods = {(roster.division, roster.event_period) for roster in restated.rosters}
    since = next((at for at, entry in enumerate(journal) if _begins(entry, events, periods)), None)
    yield from correct(state, journal, restated.reason, since=since)
    if rescinded:
        cancelled = {(division, rescinded.event_periods[division]) for division in rescinded.cancelled}
        if closed := [book.key for book in state.books if (book.division, book.event_period) in cancelled]:
            yield BooksClosed(books=closed)
            yield from publish_outlook(state)


def _begins(entry: Entry, events: set[str], periods: set[tuple[str, date]]) -> bool:
    if isinstance(entry, facts.Declared):
        return not periods.isdisjoint(entry.event_periods.items())
    return isinstance(entry, facts.Fact) and getattr(entry, "event", None) in events


def _as_restated(entry: Entry, restated: LossesRestated, top_ups: dict[int, int]) -> Entry:
    match entry:
        case facts.Reported() if entry.report in restated.reports:
            losses = {loss.division: loss for loss in (*entry.losses, *restated.reports[entry.report])}
            return entry.model_copy(update={"losses": [losses[division] for division in sorted(losses)]})
        case facts.OffMarketReported() if entry.number in restated.off_market:
            return entry.model_copy(update={"loss": restated.off_market[entry.number]})
        case facts.ServiceReported() if entry.number in restated.service_losses:
            return entry.model_copy(update={"loss": restated.service_losses[entry.number]})
        case facts.Received() if entry.number in restated.receipts:
            return entry.model_copy(update={"amount": restated.receipts[entry.number]})
        case facts.ToppedUp() if entry.number in top_ups:
            return entry.model_copy(update={"amount": top_ups[entry.number]})
    return entry


def _with_pass(journal: list[Entry], report: facts.Reported, again: Contributed | None, waits: bool) -> list[Entry]:
    """The report's pass stays where it is, unless it now comes on another day or without waiting."""
    own = {at: e for at, e in enumerate(journal) if isinstance(e, facts.Passed) and e.report == report.report}
    others = [entry for at, entry in enumerate(journal) if at not in own]
    if waits or not (again or own):
        return others
    if again is None:
        amounts = {division: amount for was in own.values() for division, amount in was.contributions.items()}
        again = Contributed(report=report.report, day=own[min(own)].day, waited=True, amounts=amounts)
    fact = reports.passed(report, again)
    if not again.waited:
        return _after(others, report, fact)
    if own and own[min(own)].day == again.day:
        return [*others[: min(own)], fact, *others[min(own) :]]
    return on_its_day(others, fact)


def _after(journal: Sequence[Entry], earlier: Entry, fact: Entry) -> list[Entry]:
    at = next(at for at, entry in enumerate(journal) if entry is earlier) + 1
    return [*journal[:at], fact, *journal[at:]]
