"""What others may ask of contribution."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import ContributionApplied
from backstop.contracts.events.membership import DivisionLoss, LossReported
from backstop.money import Cents
from backstop_contribution.application import fresh_quarter
from backstop_contribution.funding import corporate_contribution, window_for
from backstop_contribution.ledger import Posted, board_account, contribution_account, loss_account
from backstop_contribution.state import LossCleared, State, WindowSet

__all__ = [
    "Application",
    "Fund",
    "Funds",
    "State",
    "application",
    "fork",
    "funds",
    "loss_account",
    "posted_to_losses",
    "waiting_reports",
]

Funds = tuple[Cents, ...]


class Fund(NamedTuple):
    """One Corporate Contribution as a report found it, and the report's losses that shared it."""

    quarter_end: date
    capital: Cents
    whole: Cents
    available: Cents
    first_use: date
    last_day: date
    losses: list[DivisionLoss]


class Application(NamedTuple):
    """The working behind one use of the contribution. It has no `fund` if only the Board's amount was there."""

    applied: ContributionApplied
    loss: DivisionLoss
    fund: Fund | None


def waiting_reports(state: State) -> list[LossReported]:
    """Those that wait for a capital figure, oldest first."""
    return list(state.waiting)


def posted_to_losses(event: Event) -> tuple[str, Cents] | None:
    """If the event is a posting to a `loss_account`, that account and the amount."""
    return (event.debit, event.amount) if type(event) is Posted and event.debit.startswith("losses:") else None


def funds(state: State) -> Funds:
    """All that one event's loss leaves to the next."""
    return tuple(map(state.balance, (board_account(None), *map(contribution_account, state.windows))))


def fork(state: State) -> State:
    """A copy that can take a report, and leave this state as it was."""
    return replace(state, balances=dict(state.balances), windows=dict(state.windows), waiting=[*state.waiting])


def application(history: Iterable[tuple[State, Event]], earlier: int) -> Application:
    """The use that had so many before it. `history` gives each event with the state just before it."""
    funded: dict[int, tuple[date, Cents]] = {}
    before_report: dict[str, Cents] = {}
    for state, event in history:
        if isinstance(event, WindowSet) and event.window not in funded:
            quarter_end = fresh_quarter(state, state.waiting[0])
            assert quarter_end is not None
            funded[event.window] = quarter_end, state.capital[quarter_end]
        elif isinstance(event, Posted) and state.waiting:
            before_report.setdefault(event.credit, state.balance(event.credit))
        elif isinstance(event, LossCleared):
            before_report.clear()
        elif isinstance(event, ContributionApplied) and (earlier := earlier - 1) < 0:
            [own] = (loss for loss in state.waiting[0].losses if loss.division == event.division)
            window = window_for(state, event.event_period)
            fund = _fund(state, window, *funded[window.window], before_report) if window else None
            return Application(event, own, fund)
    raise LookupError("contribution has no event for this notice")


def _fund(state: State, window: WindowSet, quarter_end: date, capital: Cents, balances: dict[str, Cents]) -> Fund:
    account, losses = contribution_account(window.window), state.waiting[0].losses
    return Fund(
        quarter_end,
        capital,
        corporate_contribution(capital, state.rulebook.loss_allocation.contribution_share.value),
        balances.get(account, state.balance(account)),
        window.first_use,
        window.last_day,
        [loss for loss in losses if loss.remaining and window_for(state, loss.event_period) is window],
    )
