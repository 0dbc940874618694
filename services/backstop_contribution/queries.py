"""What others may ask of contribution."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.money import Cents
from backstop_contribution.ledger import Posted, is_loss_account, loss_account, window_of
from backstop_contribution.sharing import Fund, from_the_start, window_for
from backstop_contribution.state import Need, State, Window

__all__ = [
    "Need",
    "State",
    "Use",
    "Windows",
    "contributed",
    "drawn_on",
    "loss_account",
    "posted_to_losses",
    "try_report",
    "uses",
    "windows",
]

Windows = tuple[Window, ...]


class Use(NamedTuple):
    """The working behind the contribution to one report in one division. `needs` shared what was `available`."""

    report: int
    quarter_end: date
    capital: Cents
    window: Window
    available: Cents
    needs: dict[str, Need]
    amount: Cents


def uses(state: State, event: str, division: str) -> Iterator[Use]:
    """By today's arithmetic."""
    fund = from_the_start(state)
    for number, draws in fund.draws.items():
        for draw in draws if state.reports[number - 1].event == event else ():
            if division in draw.needs:
                figure, window = fund.funded_from[draw.window], fund.windows[draw.window - 1]
                amount = draw.amounts.get(division, 0)
                yield Use(number, figure.quarter_end, figure.amount, window, draw.available, draw.needs, amount)


def drawn_on(state: State, event_period: date) -> tuple[Cents, list[tuple[str, str, Cents]]]:
    """The whole of the contribution that serves a period, and each use of it: the event, division and amount."""
    number = window_for(state.windows, Need(event_period, 0, 0))
    drawn = [
        (report.event, division, amount)
        for given, report in zip(state.contributed, state.reports, strict=False)
        for division, amount in given.amounts.items()
        if amount and window_for(state.windows, report.needs[division]) == number
    ]
    return state.windows[number - 1].whole if number else 0, drawn


def posted_to_losses(event: Event) -> tuple[str, Cents] | None:
    """If the event moves the contribution proper to or from a `loss_account`, that account and the amount."""
    if type(event) is Posted:
        for loss, other, amount in (
            (event.debit, event.credit, event.amount),
            (event.credit, event.debit, -event.amount),
        ):
            if is_loss_account(loss) and window_of(other):
                return loss, amount
    return None


def contributed(state: State) -> Iterator[tuple[str, str, date, Cents, Cents]]:
    """For each report passed on: its event, division and period, the contribution, and any of the Board's money."""
    for given in state.contributed:
        report = state.reports[given.report - 1]
        for division, need in report.needs.items():
            board = sum(
                use.amount for use in state.earlier_uses if (use.report, use.division) == (given.report, division)
            )
            yield report.event, division, need.event_period, given.amounts.get(division, 0), board


def windows(state: State) -> Windows:
    """All that one event's loss leaves to the next."""
    return tuple(state.windows)


def try_report(state: State, before: Windows, needs: Mapping[str, Need]) -> tuple[dict[str, Cents], Windows] | date:
    """What a report would get today in each division, and leave. Or else the quarter end whose figure it waits for."""
    fund = Fund(state, before)
    fund.pass_on(len(state.contributed) + 1, len(state.reports), state.figures, state.today, waited=True)
    draws = None if fund.awaited else fund.take(needs, {}, state.figures, state.today)
    if fund.awaited:
        return fund.awaited
    return {division: amount for draw in draws or () for division, amount in draw.amounts.items()}, tuple(fund.windows)
