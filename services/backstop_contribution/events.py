"""Contribution's private events."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money


class CapitalRecorded(Event, type="capital.recorded"):
    quarter_end: date
    amount: Money


class CapitalRevised(Event, type="capital.revised"):
    """Every figure recorded for the quarter end should have been this."""

    quarter_end: date
    amount: Money


class TopUpsRevised(Event, type="contribution.top_ups_revised"):
    amounts: dict[int, Money]


class WindowSet(Event, type="contribution.window_set"):
    """From a first use until `last_day`, Event Periods get only what is left of one contribution."""

    window: int
    first_use: date
    last_day: date


class WindowsDropped(Event, type="contribution.windows_dropped"):
    """The uses that began all but the first `kept` are wholly undone."""

    kept: int


class ReportsMet(Event, type="contribution.reports_met"):
    """By report and division, all that money in hand has met before the contribution came."""

    met: dict[int, dict[str, Money]]


class LossCleared(Event, type="contribution.loss_cleared"):
    """Of format 1: the oldest waiting report has had its contribution."""
