"""Where the Corporate Contribution comes from (GSD Rule 4 §7a; NSCC Rule 4 §5)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from backstop.calendar import is_quarter_end
from backstop.contracts.base import Event
from backstop.contracts.commands.contribution import RecordCapital, TopUpContribution
from backstop.contracts.events.contribution import BoardToppedUp
from backstop.contracts.events.house import CalendarAmended
from backstop.money import Cents, round_half_up
from backstop.service import Refusal
from backstop_contribution.ledger import EQUITY, Posted, board_account, contribution_account
from backstop_contribution.state import CapitalRecorded, State, WindowSet


def corporate_contribution(capital_requirement: Cents, share: Decimal) -> Cents:
    return round_half_up(capital_requirement * Fraction(share))


def record_capital(state: State, command: RecordCapital) -> Iterator[Event]:
    if not is_quarter_end(command.quarter_end):
        raise Refusal(f"{command.quarter_end} is not the last day of a calendar quarter")
    if command.quarter_end > state.today:
        raise Refusal(f"the quarter to {command.quarter_end} has not ended: the house is at {state.today}")
    yield CapitalRecorded(quarter_end=command.quarter_end, amount=command.amount)


def top_up(state: State, command: TopUpContribution) -> Iterator[Event]:
    if command.event is not None and command.event not in state.events:
        raise Refusal(f"there is no event {command.event}")
    yield Posted(debit=board_account(command.event), credit=EQUITY, amount=command.amount, memo=command.resolution)
    yield BoardToppedUp(amount=command.amount, event=command.event, resolution=command.resolution)


def window_for(state: State, event_period: date) -> WindowSet | None:
    """A period is inside a window if its first day is. Later uses do not restart the count."""
    return next((window for window in state.windows.values() if event_period <= window.last_day), None)


def open_window(state: State, quarter_end: date) -> Iterator[Event]:
    """Set aside a fresh contribution, for its first use today."""
    share = state.rulebook.loss_allocation.contribution_share.value
    if amount := corporate_contribution(state.capital[quarter_end], share):
        number = len(state.windows) + 1
        yield WindowSet(window=number, first_use=state.today, last_day=_last_day(state, state.today))
        memo = f"{share:%} of the capital requirement at {quarter_end}"
        yield Posted(debit=contribution_account(number), credit=EQUITY, amount=amount, memo=memo)


def extend_windows(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for window in list(state.windows.values()):
        if (last_day := _last_day(state, window.first_use)) > window.last_day:
            yield window.model_copy(update={"last_day": last_day})


def _last_day(state: State, first_use: date) -> date:
    return state.calendar.after(first_use, state.rulebook.loss_allocation.contribution_window_days.value)
