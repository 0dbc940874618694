"""Notices about the calendar, defaults, Event Periods and terminations."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class CalendarAmendedNotice(Notice, type="calendar.amended", audience="all"):
    """A day was opened or closed."""

    day: date
    open: bool


class CeasedToActNotice(Notice, type="member.ceased_to_act", audience="all"):
    """The corporation has ceased to act for a member."""

    event: str
    defaulter: str
    divisions: list[str]


class NonDefaultLossNotice(Notice, type="non_default_loss.declared", audience="all"):
    """The Board has declared a non-default loss event."""

    event: str
    divisions: list[str]


class EventPeriodOpenedNotice(Notice, type="event_period.opened", audience="all"):
    """An Event Period has begun, or begins on the next Business Day."""

    division: str
    event_period: date
    last_day: date


class EventPeriodExtendedNotice(Notice, type="event_period.extended", audience="all"):
    """A closed day has moved an Event Period's last day."""

    division: str
    event_period: date
    last_day: date


class DefaultLossNotice(Notice, type="default.loss_reported"):
    """Tells a defaulter of a loss, how much of it its own resources met, and the whole `claim` on it."""

    member: str
    division: str
    event: str
    loss: Money
    resources_applied: Money
    claim: Money


class TerminationDueNotice(Notice, type="termination.acceptance_due", audience="operations"):
    """A Voluntary Termination Notice has come in, or is `overdue` for acceptance."""

    terminating_member: str
    division: str
    accept_by: date
    overdue: bool


class TerminationAcceptedNotice(Notice, type="termination.accepted", audience="all"):
    """A member is leaving."""

    terminating_member: str
    division: str
    termination_date: date


class TerminationVoidedNotice(Notice, type="termination.voided"):
    """A member's Voluntary Termination Notice is void."""

    member: str
    division: str
    reason: str


class ReceiptNotice(Notice, type="default.resources_received"):
    """Money came in for a defaulter from another clearing agency. `met` went to a loss not yet noticed."""

    member: str
    division: str
    event: str
    agreement: str
    amount: Money
    met: Money = 0
