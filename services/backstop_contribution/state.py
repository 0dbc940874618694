"""What contribution knows, and how each event changes that."""

from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.membership import LossEventDeclared, LossReported
from backstop.contracts.fields import Money
from backstop.money import Cents
from backstop.service import Evolve, HouseState
from backstop_contribution.ledger import EQUITY, Posted


class CapitalRecorded(Event, type="capital.recorded"):
    quarter_end: date
    amount: Money


class WindowSet(Event, type="contribution.window_set"):
    """From a first use until `last_day`, Event Periods get only what is left of one contribution."""

    window: int
    first_use: date
    last_day: date


class LossCleared(Event, type="contribution.loss_cleared"):
    """The oldest waiting report has had its contribution."""


@dataclass
class State(HouseState):
    capital: dict[date, Cents] = field(default_factory=dict)
    balances: dict[str, Cents] = field(default_factory=dict)
    windows: dict[int, WindowSet] = field(default_factory=dict)
    waiting: list[LossReported] = field(default_factory=list)
    events: set[str] = field(default_factory=set)

    def balance(self, account: str) -> Cents:
        return self.balances.get(account, 0)


evolve = Evolve[State]()


@evolve
def _capital_recorded(state: State, event: CapitalRecorded) -> None:
    state.capital[event.quarter_end] = event.amount


@evolve
def _posted(state: State, event: Posted) -> None:
    state.balances[event.debit] = state.balance(event.debit) + event.amount
    state.balances[event.credit] = state.balance(event.credit) - event.amount
    if event.credit != EQUITY and state.balances[event.credit] < 0:
        raise ArithmeticError(f"{event.credit} is overdrawn")


@evolve
def _window_set(state: State, event: WindowSet) -> None:
    state.windows[event.window] = event


@evolve
def _declared(state: State, event: LossEventDeclared) -> None:
    state.events.add(event.event)


@evolve
def _reported(state: State, event: LossReported) -> None:
    state.waiting.append(event)


@evolve
def _cleared(state: State, event: LossCleared) -> None:
    del state.waiting[0]
