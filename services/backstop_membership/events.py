"""Membership's private events."""

from datetime import date
from typing import Literal

from backstop.contracts.base import Contract, Event
from backstop.contracts.events.membership import DivisionLoss, Origin
from backstop.contracts.events.restatements import OffMarketLoss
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
    # The special deposit that operations gave, which is then no longer short.
    recorded: str | None = None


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


class LossEntry(Contract):
    """One fact of an event's loss in a division, in the order of `serial`. It is the `number`th of its kind.

    `available` is, by form, all the deposit that the defaulter had had by then, and `drawn` what this took of it.
    `receipts` is what receipts met of a report or, of a receipt, what it met of the reports before it.
    """

    kind: Literal["report", "off_market", "service", "receipt"]
    serial: int
    number: int
    amount: Money
    available: dict[str, Money] = {}
    drawn: dict[str, Money] = {}
    receipts: Money = 0
    # A report's origin, or the service.
    origin: str = ""
    counterparty: str | None = None
    figures: DivisionLoss | None = None
    charged: OffMarketLoss | None = None


class HistoryRestated(Event, type="loss.history_restated"):
    event: str
    division: str
    entries: list[LossEntry]


class DepositRestored(Event, type="deposit.restored"):
    """By form, what had met overdue notices and has gone back."""

    member: str
    division: str
    forms: dict[str, Money]
    was_due: bool


class CreditsNoted(Event, type="credits.noted"):
    """By member, how much of what was credited had come from its deposit, or been moved to its default."""

    division: str
    restored: dict[str, Money]
    unmoved: dict[str, Money]


class LapseRevised(Event, type="clearing_fund.lapse_revised"):
    use: str
    amount: Money


class HeldLossesReleased(Event, type="loss.released"):
    event: str
    origin: Origin
