"""Membership's private events."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.events.membership import Origin
from backstop.contracts.fields import Money, Number


class RequiredDepositsRecorded(Event, type="deposits.recorded"):
    """Each row is a member, a day, its Required Fund Deposit and the excluded part of that."""

    division: str
    rows: list[tuple[str, date, Money, Money]]


ACTUAL_FORMS = ("cash", "securities", "letters_of_credit")


class ActualDeposit(Contract):
    """All that a member has on deposit. `total` leaves out NSCC's special deposits."""

    cash: Money = 0
    securities: Money = 0
    letters_of_credit: Money = 0
    mutual_fund: Money = 0
    insurance: Money = 0
    supplemental_liquidity: Money = 0

    @property
    def total(self) -> int:
        return self.cash + self.securities + self.letters_of_credit


class ActualDepositsChanged(Event, type="collateral.changed"):
    """`counted` means that operations gave the Actual Deposits, so that a deficiency can be told from now on."""

    division: str
    deposits: dict[str, ActualDeposit]
    counted: bool = False


class AcceptanceDeadlineMoved(Event, type="termination.acceptance_deadline_moved"):
    member: str
    division: str
    accept_by: date


class MemberReviewed(Event, type="member.reviewed"):
    member: str
    division: str
    watch_list: bool
    expected_activity: bool


class JointAccountInstructed(Event, type="joint_account.instructed"):
    account: str
    division: str
    shares: dict[str, Number]


class RatesRecorded(Event, type="rates.recorded"):
    percents: dict[date, Number]


class ObligationsNoted(Event, type="obligations.noted"):
    """The latest from allocation: what members owe, what is overdue, and the periods' withdrawal deadlines."""

    division: str
    outstanding: dict[str, Money]
    overdue: dict[str, Money]
    withdrawal_deadlines: dict[date, date]


class HeldLossesReleased(Event, type="loss.released"):
    event: str
    origin: Origin
