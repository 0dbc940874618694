"""What membership publishes about members and their losses."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money
from backstop.topology import MEMBERSHIP


class MemberAdmitted(Event, type="member.admitted", publisher=MEMBERSHIP):
    member: str
    division: str
    name: str | None
    tier: int
    kind: str
    family: str | None
    since: date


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


class RosterEntry(Contract):
    kind: str
    average_rfd: Money
    first_day_deposit: Money
    loss_allocation_cap: Money


class RosterFrozen(Event, type="roster.frozen", publisher=MEMBERSHIP):
    division: str
    event_period: date
    members: dict[str, RosterEntry]


class DivisionLoss(Contract):
    """One division's part of a loss report, after the defaulter's own resources."""

    division: str
    event_period: date
    reported: Money
    deposit_applied: Money
    aggregate_average_rfd: Money
    counterparty_losses: Money = 0
    tier_two_losses: dict[str, Money] = {}

    @property
    def remaining(self) -> int:
        return self.reported - self.deposit_applied


class LossReported(Event, type="loss.reported", publisher=MEMBERSHIP):
    event: str
    defaulter: str | None
    reported_on: date
    losses: list[DivisionLoss]
