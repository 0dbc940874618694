"""Notices about what members owe and have paid."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class LossAllocationNotice(Notice, type="loss_allocation.notice"):
    """A demand for payment. One that follows a correction has a `reason`.

    The round, deadline and cap are null for Tier Two, for an `off_the_market` loss and for a `readmission`.
    """

    member: str
    division: str
    event_period: date
    tier: int
    round: int | None
    first_in_round: bool | None
    amount: Money
    due_on: date
    withdrawal_deadline: date | None
    loss_allocation_cap: Money | None
    events: list[str]
    credit_applied: Money
    service: str | None
    off_the_market: bool
    readmission: bool = False
    reason: str | None = None


class UnallocatedNotice(Notice, type="loss_allocation.unallocated", audience="operations"):
    """Nobody is left who can be charged."""

    division: str
    event_period: date
    amount: Money


class WithdrawalRecordedNotice(Notice, type="withdrawal.recorded"):
    """A member's Loss Allocation Withdrawal Notice is in force."""

    member: str
    division: str
    event_period: date
    round: int
    effective_date: date
    loss_allocation_cap: Money
    service: str | None
    received_on: date | None = None


class WithdrawalVoidedNotice(Notice, type="withdrawal.voided"):
    """A member's withdrawal is void."""

    member: str
    division: str
    reason: str
    service: str | None
    in_error: bool = False


class WithdrawalDeadlineNotice(Notice, type="withdrawal.deadline_extended", audience="all"):
    """A closed day has moved a round's withdrawal deadline."""

    division: str
    event_period: date
    round: int
    withdrawal_deadline: date
    service: str | None


class PaymentReceivedNotice(Notice, type="payment.received"):
    """A receipt. `outstanding` is all that the member still owes in the division."""

    member: str
    division: str
    amount: Money
    outstanding: Money
    credit: Money
    reference: str | None
    serial: int | None = None


class PaymentOverdueNotice(Notice, type="payment.overdue"):
    """A Loss Allocation Notice was not paid in full on time. `amount` is its unpaid part."""

    member: str
    division: str
    amount: Money
    notice: str
    due_on: date


class DueDateNotice(Notice, type="payment.due_date_extended"):
    """A closed day has moved a payment's due date."""

    member: str
    division: str
    notice: str
    due_on: date


class RecoveryCreditedNotice(Notice, type="recovery.credited"):
    """A share of a recovery. `member` is null for the corporation's."""

    member: str | None
    division: str
    amount: Money
    event: str


class ServiceLossPassedOnNotice(Notice, type="loss_allocation.passed_to_members", audience="all"):
    """No participant in an NSCC service is left to charge, and the general waterfall takes the rest."""

    event: str
    division: str
    service: str
    amount: Money
