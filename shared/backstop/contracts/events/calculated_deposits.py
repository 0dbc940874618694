"""What margin hands back to membership, which takes it in when the date changes."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money
from backstop.topology import MARGIN


class CalculatedDeposit(Contract):
    required: Money
    excluded: Money


class DepositsCalculated(Event, type="margin.deposits_calculated", publisher=MARGIN):
    division: str
    effective_on: date
    deposits: dict[str, CalculatedDeposit]
