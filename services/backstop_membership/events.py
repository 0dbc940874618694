"""Membership's private events."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money


class RequiredDepositsRecorded(Event, type="deposits.recorded"):
    """Each row is a member, a day, its Required Fund Deposit and the excluded part of that."""

    division: str
    rows: list[tuple[str, date, Money, Money]]


class ActualDeposit(Contract):
    cash: Money = 0
    securities: Money = 0
    letters_of_credit: Money = 0

    @property
    def total(self) -> int:
        return self.cash + self.securities + self.letters_of_credit


class ActualDepositsChanged(Event, type="collateral.changed"):
    division: str
    deposits: dict[str, ActualDeposit]


class AcceptanceDeadlineMoved(Event, type="termination.acceptance_deadline_moved"):
    member: str
    division: str
    accept_by: date
