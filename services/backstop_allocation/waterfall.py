"""The one function that runs a fact down the waterfall, whether it is new or is being restated."""

from collections.abc import Iterator

from backstop.money import Cents, changes
from backstop_allocation import facts
from backstop_allocation.in_hand import board_shares, meet, spend_board_money
from backstop_allocation.plan import Pending, Waterfall, book_key
from backstop_allocation.recoveries import spend_recoveries
from backstop_allocation.rounds import allocate, allocate_all
from backstop_allocation.run import ReachesBack, Run
from backstop_allocation.spared import readmit
from backstop_allocation.tier_two import Figures
from backstop_allocation.withdrawals import withdraw
from backstop_allocation.workings import Contributed, Entry, FiguresForeseen, Queued, TierTwoShared


def take(run: Run, fact: Entry) -> Iterator[Entry]:
    """The fact, and then all that follows from it."""
    match fact:
        case facts.Passed():
            yield from _charge_members(run, fact)
        case facts.Withdrew():
            yield from withdraw(run, fact)
        case facts.Readmitted():
            yield from readmit(run, fact)
            yield from allocate_all(run)
        case _:
            yield fact
            yield from _follow(run, fact)


def begin_day(run: Run) -> Iterator[Entry]:
    yield from spend_board_money(run)
    yield from allocate_all(run)


def _follow(run: Run, fact: Entry) -> Iterator[Entry]:
    match fact:
        case facts.Reported():
            for loss in fact.losses:
                yield from spend_recoveries(run, fact.event, loss.division)
        case facts.OffMarketReported() | facts.Recovered():
            yield from spend_recoveries(run, fact.event, fact.division)
        case facts.ServiceReported():
            yield from _charge_participants(run, fact)
        case facts.Received():
            yield from meet(run, fact.event, fact.division, fact.amount, fact.number)
        case facts.ToppedUp():
            yield from spend_board_money(run)
        case facts.Voided() | facts.Reallocated():
            yield from allocate_all(run)


def _charge_members(run: Run, fact: facts.Passed) -> Iterator[Entry]:
    """The corporation, then Tier Two, then Tier One (GSD Rule 4 §§7, 7a; NSCC Rule 4 §§4, 5)."""
    day, event, report = run.today, fact.event, fact.report
    falls = {division: run.plan.waterfalls[division][event] for division in fact.contributions}
    pending = {division: fall.pending[report] for division, fall in falls.items()}
    own = {division: min(amount, pending[division].unmet) for division, amount in fact.contributions.items()}
    unmet = {division: pending[division].unmet - own[division] for division in falls}
    board = board_shares(run.plan, event, report, unmet)
    more = {division: unmet[division] - sum(board[division].values()) for division in falls}
    tier_two = {d: _tier_two_changes(run, fact, falls[d], pending[d], more[d]) for d in falls}
    yield fact
    for division, fall in falls.items():
        yield from (f for f in run.foresight.figures.get((event, division), ()) if f.report not in fall.figures)
        yield Contributed(
            day=day, report=report, event=event, division=division, contribution=own[division], board=board[division]
        )
        if tier_two[division]:
            yield TierTwoShared(day=day, event=event, division=division, changes=tier_two[division])
        if amount := more[division] - sum(tier_two[division].values()):
            book, reported_on = run.plan.books[book_key(division, fall.event_period)], pending[division].reported_on
            yield Queued(day=day, book=book.key, event=event, report=report, reported_on=reported_on, amount=amount)
            yield from allocate(run, book)


def _tier_two_changes(run: Run, fact: facts.Passed, fall: Waterfall, pending: Pending, more: Cents) -> dict[str, Cents]:
    """If Tier Two's part grows by more than the loss, Tier One has had too much: the figures count from the start."""
    division = pending.loss.division
    foreseen = run.foresight.figures.setdefault((fact.event, division), [])
    reports = fall.figures | {step.report: step.loss for step in foreseen} | {fact.report: pending.loss}
    found = changes(fall.tier_two_shares, Figures.of(reports).charges(fall.for_members + more))
    if sum(found.values()) > more:
        foreseen[:] = [
            FiguresForeseen(day=fact.day, report=number, event=fact.event, loss=loss)
            for number, loss in sorted(reports.items())
            if loss.counterparty_losses
        ]
        raise ReachesBack(fall.at or 0)
    return found


def _charge_participants(run: Run, fact: facts.ServiceReported) -> Iterator[Entry]:
    """A service's participants go through the same rounds as Members do (NSCC Rule 4 §§13-14)."""
    if amount := fact.loss.reported - fact.loss.deposit_applied:
        key = book_key(fact.division, run.plan.waterfalls[fact.division][fact.event].event_period, fact.service)
        yield Queued(day=run.today, book=key, event=fact.event, report=None, reported_on=run.today, amount=amount)
        yield from spend_recoveries(run, fact.event, fact.division)
        yield from allocate(run, run.plan.books[key])
