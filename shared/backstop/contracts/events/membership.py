"""What membership publishes about members and their losses."""

from datetime import date
from typing import Literal

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import MEMBERSHIP

# A loss from a `service` was reported once already, to that service's own waterfall. One that is `off_market`
# takes the ordinary waterfall because the margin calls on it were met.
Origin = Literal["report", "unpaid_allocation", "liquidity_use", "service", "off_market"]


class MemberAdmitted(Event, type="member.admitted", publisher=MEMBERSHIP):
    member: str
    division: str
    name: str | None
    tier: int
    kind: str
    family: str | None
    since: date


class MemberAmended(Event, type="member.amended", publisher=MEMBERSHIP):
    """All of its details, as they now stand."""

    member: str
    division: str
    name: str | None
    tier: int
    kind: str
    family: str | None
    since: date
    reason: str


class TerminationNoticeGiven(Event, type="termination.notice_given", publisher=MEMBERSHIP):
    member: str
    division: str
    termination_date: date
    accept_by: date


class TerminationAcceptanceOverdue(Event, type="termination.acceptance_overdue", publisher=MEMBERSHIP):
    member: str
    division: str
    accept_by: date


class TerminationAccepted(Event, type="termination.accepted", publisher=MEMBERSHIP):
    member: str
    division: str
    termination_date: date


class TerminationVoided(Event, type="termination.voided", publisher=MEMBERSHIP):
    member: str
    division: str
    reason: str


class MembershipEndChanged(Event, type="member.end_changed", publisher=MEMBERSHIP):
    """The first day on which it is no member, by termination or withdrawal. None if it is staying after all."""

    member: str
    division: str
    ends_on: date | None


class EventPeriodOpened(Event, type="event_period.opened", publisher=MEMBERSHIP):
    division: str
    event_period: date
    last_day: date


class EventPeriodExtended(Event, type="event_period.extended", publisher=MEMBERSHIP):
    division: str
    event_period: date
    last_day: date


class LossEventDeclared(Event, type="loss_event.declared", publisher=MEMBERSHIP):
    """A Defaulting Member Event or, with no defaulter, a Declared Non-Default Loss Event."""

    event: str
    defaulter: str | None
    event_periods: dict[str, date]


class LossEventRescinded(Event, type="loss_event.rescinded", publisher=MEMBERSHIP):
    """The event is as if never declared, and its id is free again. `cancelled` are divisions whose period goes too."""

    event: str
    defaulter: str | None
    event_periods: dict[str, date]
    cancelled: list[str]
    reason: str


class RosterEntry(Contract):
    kind: str
    average_rfd: Money
    first_day_deposit: Money
    loss_allocation_cap: Money


class RosterFrozen(Event, type="roster.frozen", publisher=MEMBERSHIP):
    division: str
    event_period: date
    members: dict[str, RosterEntry]
    service: str | None = None


class DivisionLoss(Contract):
    """One division's part of a loss report. `claim` is what the defaulter then owes, before that day's recoveries."""

    division: str
    event_period: date
    reported: Money
    deposit_applied: Money
    receipts_applied: Money
    claim: Money
    aggregate_average_rfd: Money
    counterparty_losses: Money = 0
    tier_one_losses: dict[str, Money] = {}
    tier_two_losses: dict[str, Money] = {}
    joint_accounts: dict[str, dict[str, Number]] = {}

    @property
    def remaining(self) -> int:
        return self.reported - self.deposit_applied - self.receipts_applied


class LossReported(Event, type="loss.reported", publisher=MEMBERSHIP):
    event: str
    defaulter: str | None
    reported_on: date
    origin: Origin
    losses: list[DivisionLoss]
    counterparty: str | None = None


class ReceiptRecorded(Event, type="defaulter_resources.recorded", publisher=MEMBERSHIP):
    """`met` is the part that went to a loss not yet noticed. One of format 1 has no `number`, and met none."""

    event: str
    defaulter: str
    division: str
    agreement: str
    amount: Money
    number: int = 0
    met: Money = 0


class OffMarketLossReported(Event, type="loss.off_market_reported", publisher=MEMBERSHIP):
    """`charges` is the counterparty's, or its members' if it is a joint account."""

    event: str
    defaulter: str
    division: str
    charges: dict[str, Money]
    claim: Money
    counterparty: str | None = None
    instructions: dict[str, Number] = {}


class ServiceLossReported(Event, type="loss.service_reported", publisher=MEMBERSHIP):
    event: str
    defaulter: str
    division: str
    service: str
    reported: Money
    deposit_applied: Money
    claim: Money
    actual_deposit_follows: bool = False


class WithdrawalBreached(Event, type="withdrawal.breached", publisher=MEMBERSHIP):
    member: str
    division: str
    reason: str


class MemberReadmitted(Event, type="member.readmitted", publisher=MEMBERSHIP):
    """`spared` and `interest` are what it paid, to be passed on. In format 1, operations passed them on."""

    member: str
    division: str
    since: date
    spared: Money = 0
    interest: Money = 0
