"""What allocation publishes. `outstanding` and `overdue` are all that the member then owes in the division."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money
from backstop.topology import ALLOCATION


class Demand(Contract):
    """What one Loss Allocation Notice asks of one member."""

    number: str
    member: str
    amount: Money
    credit_applied: Money
    outstanding: Money
    loss_allocation_cap: Money | None = None


class DemandsIssued(Event, type="allocation.demands_issued", publisher=ALLOCATION):
    division: str
    event_period: date
    events: list[str]
    tier: int
    round: int | None = None
    first_in_round: bool | None = None
    withdrawal_deadline: date | None = None
    service: str | None = None
    off_the_market: bool = False
    readmission: bool = False
    reason: str | None = None
    due_on: date
    demands: list[Demand]


class LossUnallocated(Event, type="allocation.loss_unallocated", publisher=ALLOCATION):
    division: str
    event_period: date
    amount: Money


class WithdrawalSubmitted(Event, type="withdrawal.submitted", publisher=ALLOCATION):
    member: str
    division: str
    event_period: date
    round: int
    effective_date: date
    loss_allocation_cap: Money
    service: str | None = None
    received_on: date | None = None
    # The latest Event Period that had opened when the notice came. It is in that one, whatever its effective date.
    bound_through: date | None = None


class WithdrawalVoided(Event, type="withdrawal.voided", publisher=ALLOCATION):
    member: str
    division: str
    reason: str
    service: str | None = None
    in_error: bool = False


class WithdrawalDeadlineExtended(Event, type="withdrawal.deadline_extended", publisher=ALLOCATION):
    division: str
    event_period: date
    round: int
    withdrawal_deadline: date
    service: str | None = None


class PaymentApplied(Event, type="payment.applied", publisher=ALLOCATION):
    member: str
    division: str
    amount: Money
    reference: str | None
    applied: dict[str, Money]
    outstanding: Money
    overdue: Money
    credit: Money
    # Its place among the member's payments in the division, from 1.
    serial: int | None = None


class PaymentMissed(Event, type="payment.missed", publisher=ALLOCATION):
    member: str
    division: str
    notice: str
    amount: Money
    due_on: date
    overdue: Money


class DueDateExtended(Event, type="payment.due_date_extended", publisher=ALLOCATION):
    member: str
    division: str
    notice: str
    due_on: date


class RecoveryShared(Event, type="recovery.shared", publisher=ALLOCATION):
    """`met` went to what was not yet noticed, and `redirected` to defaulters' own defaults.

    A restatement makes any of them negative.
    """

    event: str
    division: str
    corporation: Money
    members: dict[str, Money]
    met: Money = 0
    redirected: dict[str, Money] = {}

    @property
    def amount(self) -> int:
        return self.corporation + sum(self.members.values()) + self.met + sum(self.redirected.values())


class OverdueClosed(Event, type="payment.overdue_closed", publisher=ALLOCATION):
    """Overdue notices were met from the member's deposit or, with an `event`, moved to its default."""

    member: str
    division: str
    event: str | None
    applied: dict[str, Money]
    outstanding: Money
    overdue: Money


class CapSpared(Event, type="withdrawal.cap_spared", publisher=ALLOCATION):
    """Of format 1: what withdrawn members would have been charged of one loss. `OutlookChanged` now gives it."""

    division: str
    event_period: date
    incurred_on: date
    members: dict[str, Money]


class ServiceLossPassedOn(Event, type="allocation.service_loss_passed_on", publisher=ALLOCATION):
    """No participant is left to charge, so this goes to the general waterfall."""

    event: str
    division: str
    service: str
    amount: Money
