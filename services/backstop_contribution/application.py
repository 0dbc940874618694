"""Passing reports on to allocation: each new one, and all of them again when a fact is put right."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import CapitalFigureAwaited, ContributionRestated, Reduction, ReportPassedOn
from backstop.contracts.events.membership import LossReported, ReceiptRecorded
from backstop.contracts.events.outlook import OutlookPassedOn
from backstop.contracts.events.restatements import LossesRestated
from backstop.money import Cents
from backstop.splits import in_turn
from backstop_contribution import postings
from backstop_contribution.events import ReportsMet
from backstop_contribution.sharing import Fund, from_the_start, reductions
from backstop_contribution.state import State


def apply_to_waiting_losses(state: State, cause: object) -> Iterator[Event]:
    while waiting := state.waiting:
        fund, number = Fund(state, state.windows), len(state.contributed) + 1
        fund.pass_on(number, number, state.figures, state.today, waited=not isinstance(cause, LossReported))
        if fund.awaited:
            yield CapitalFigureAwaited(event=waiting[0].event, quarter_end=fund.awaited)
            return
        yield from postings.record(state, fund, state.spent, waiting[0].event)
        yield from postings.expect_board_use(state, waiting[0], fund.contributed[0])
        yield ReportPassedOn(contributed=fund.contributed[0], reductions=reductions(fund.windows))


def restate(state: State, restated: LossesRestated, top_ups: dict[int, Cents] | None = None) -> Iterator[Event]:
    fund, before = from_the_start(state), list(state.contributed)
    undone = [Reduction(until=w.last_day, remaining=w.whole, undone=True) for w in state.windows[len(fund.windows) :]]
    yield from postings.record(state, fund, {}, restated.reason)
    waiting = [contributed.report for contributed in before[len(fund.contributed) :]]
    yield ContributionRestated(
        restated=restated,
        contributed=[now for place, now in enumerate(fund.contributed) if [now] != before[place : place + 1]],
        waiting=waiting,
        top_ups=top_ups or {},
        reductions=reductions(fund.windows) + undone,
    )
    if fund.awaited and waiting:
        yield CapitalFigureAwaited(event=state.waiting[0].event, quarter_end=fund.awaited)


def note_receipt(state: State, receipt: ReceiptRecorded) -> Iterator[Event]:
    """What it meets of a report that waits here needs no contribution."""
    division, met = receipt.division, {number: dict(amounts) for number, amounts in state.met.items()}
    unmet = (
        (number, report.needs[division].remaining - met.get(number, {}).get(division, 0))
        for number, report in enumerate(state.waiting, len(state.contributed) + 1)
        if report.event == receipt.event and division in report.needs
    )
    if parts := in_turn(receipt.met, unmet):
        for number, part in parts.items():
            met[number] = met.get(number, {}) | {division: met.get(number, {}).get(division, 0) + part}
        yield ReportsMet(met=met)


def take_outlook(state: State, outlook: OutlookPassedOn) -> Iterator[Event]:
    """Only allocation knows what the Board's money and recoveries have met. It comes round at the close of the day."""
    yield from postings.record_board_uses(state, outlook.board_used)
    if (before := state.met) != outlook.met_early:
        yield ReportsMet(met=outlook.met_early)
        if any(before.get(n) != state.met.get(n) for n in range(1, len(state.contributed) + 1)):
            yield from restate(state, LossesRestated(reason="money in hand met a loss before the contribution did"))
