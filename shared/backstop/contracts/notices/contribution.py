"""Notices about the Corporate Contribution."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class ContributionAppliedNotice(Notice, type="corporate_contribution.applied", audience="all"):
    """The corporation has put its own money against a loss. `amount` includes `from_board`."""

    division: str
    event_period: date
    amount: Money
    remaining: Money
    from_board: Money
    reduced_until: date | None


class ContributionToppedUpNotice(Notice, type="corporate_contribution.topped_up", audience="all"):
    """The Board has added to the Corporate Contribution."""

    amount: Money
    event: str | None


class CapitalAwaitedNotice(Notice, type="corporate_contribution.capital_awaited", audience="operations"):
    """A loss is waiting for a quarter end's capital figure."""

    event: str
    quarter_end: date
