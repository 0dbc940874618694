"""What allocation publishes when an amount comes down, or changes hands again."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money
from backstop.topology import ALLOCATION


class Credit(Contract):
    """What is taken off each of one member's `notices`.

    Of that, `cancelled` was unpaid, `restored` came from its deposit, `unmoved` had been moved to its default, and
    the rest was paid. `applied` is how its credit then meets other notices.
    """

    member: str
    notices: dict[str, Money]
    cancelled: dict[str, Money]
    restored: dict[str, Money]
    unmoved: dict[str, Money]
    applied: dict[str, Money]
    outstanding: Money
    overdue: Money
    credit: Money

    @property
    def amount(self) -> int:
        return sum(self.notices.values())


class CreditsIssued(Event, type="allocation.credits_issued", publisher=ALLOCATION):
    division: str
    event_period: date
    service: str | None
    reason: str
    credits: list[Credit]


class RoundCancelled(Event, type="allocation.round_cancelled", publisher=ALLOCATION):
    division: str
    event_period: date
    service: str | None
    round: int


class UnallocatedReduced(Event, type="allocation.unallocated_reduced", publisher=ALLOCATION):
    division: str
    event_period: date
    amount: Money


class ServiceLossTakenBack(Event, type="allocation.service_loss_taken_back", publisher=ALLOCATION):
    """Less of a service's loss goes to the general waterfall than was passed on."""

    event: str
    division: str
    service: str
    amount: Money


class ContributionChange(Event):
    """`amount` includes `from_board`. `remaining` is all that periods starting by `reduced_until` can have."""

    event: str
    division: str
    event_period: date
    amount: Money
    from_board: Money
    remaining: Money
    reduced_until: date | None


class ContributionUsed(ContributionChange, type="allocation.contribution_used", publisher=ALLOCATION):
    pass


class ContributionRestored(ContributionChange, type="allocation.contribution_restored", publisher=ALLOCATION):
    pass


class Reopening(Event):
    member: str
    division: str
    amount: Money
    reason: str
    reopened: dict[str, Money]
    outstanding: Money
    overdue: Money
    credit: Money


class PaymentReversed(Reopening, type="payment.reversed", publisher=ALLOCATION):
    """`receipt` is the sequence of the notice by which it was named, if it was."""

    serial: int
    reference: str | None
    receipt: int | None


class ClosureReversed(Reopening, type="payment.closure_reversed", publisher=ALLOCATION):
    """The opposite of `OverdueClosed`. `undone` is by notice, before any credit met it."""

    event: str | None
    undone: dict[str, Money]


class CreditRefunded(Event, type="credit.refunded", publisher=ALLOCATION):
    member: str
    division: str
    amount: Money
    credit: Money


class InterestShared(Event, type="readmission.interest_shared", publisher=ALLOCATION):
    """The interest on a readmission, to those who bore what the cap spared."""

    division: str
    corporation: Money
    members: dict[str, Money]
