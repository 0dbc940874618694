"""The corporation's discretion to adjust or waive a charge (GSD Rule 1)."""

from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from backstop.contracts.base import Event
from backstop.contracts.commands.margin import AdjustCharge, RestoreCharge
from backstop.contracts.events.margin import Adjustment, ChargeAdjusted, ChargeRestored
from backstop.money import Cents
from backstop.service import Refusal
from backstop_margin.state import Member, State

A = TypeVar("A")


def adjust(state: State, command: AdjustCharge) -> Iterator[Event]:
    portfolio = _portfolio(state, command)
    if command.amount < 0 and command.charge != "blackout_adjustment":
        raise Refusal(f"{command.charge} cannot be negative: only blackout_adjustment can be a reduction")
    if command.until is not None and command.until < (next_day := state.calendar.after(state.today)):
        raise Refusal(f"until {command.until} would change nothing: the next deposit is for {next_day}")
    yield ChargeAdjusted(**command.model_dump(exclude={"portfolio"}), portfolio=portfolio)


def restore(state: State, command: RestoreCharge) -> Iterator[Event]:
    portfolio = _portfolio(state, command)
    if not any(
        (a.portfolio, a.charge) == (portfolio, command.charge) for a in state.members[command.member].adjustments
    ):
        raise Refusal(f"the {command.charge} of {command.member} has not been adjusted")
    yield ChargeRestored(**command.model_dump(exclude={"portfolio"}), portfolio=portfolio)


def _portfolio(state: State, command: AdjustCharge | RestoreCharge) -> str | None:
    """The Excess Capital Premium is the member's, and every other charge a portfolio's."""
    if command.charge == "excess_capital_premium":
        state.check_members([command.member])
        return None
    state.check_portfolio(command.member, command.portfolio)
    return command.portfolio


class Discretion:
    """A member's adjustments in force on a day, noting which of them a calculation has used."""

    def __init__(self, member: Member, day: date) -> None:
        self._in_force = {(a.portfolio, a.charge): a for a in member.adjustments if day <= (a.until or date.max)}
        self.used: list[Adjustment] = []

    def amount(self, portfolio: str | None, charge: str, calculated: A) -> A | Cents:
        adjustment = self._in_force.get((portfolio, charge))
        if adjustment is None:
            return calculated
        self.used.append(adjustment)
        return adjustment.amount
