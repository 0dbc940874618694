"""Notices that a fact has been put right, or may need to be."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class LossRestatedNotice(Notice, type="loss.restated"):
    """An event's whole loss in a division as it now stands. It goes to the defaulter, if there is one."""

    member: str | None
    division: str
    event: str
    was: Money
    loss: Money
    resources_applied: Money
    claim: Money
    reason: str


class RosterRestatedNotice(Notice, type="roster.restated", audience="all"):
    """An Event Period's roster has been drawn again."""

    division: str
    event_period: date
    service: str | None
    reason: str


class RosterDiffersNotice(Notice, type="roster.differs", audience="operations"):
    """What is now on record would give other rosters than those frozen. Nothing changes until `roster.restate`."""

    division: str
    event_periods: list[date]
    members: list[str]


class CapitalDiffersNotice(Notice, type="corporate_contribution.capital_differs", audience="operations"):
    """A capital figure came after another for its quarter was used. Nothing changes until `capital.revise`."""

    quarter_end: date
    used: Money
    recorded: Money


class CorporationRevisedNotice(Notice, type="corporate_contribution.revised", audience="all"):
    """A capital figure, or what the Board added, has been put right."""

    what: str
    was: Money
    amount: Money
    reason: str


class MemberAmendedNotice(Notice, type="member.amended"):
    """A member's details, as they now stand."""

    member: str
    division: str
    name: str | None
    tier: int
    kind: str
    family: str | None
    since: date
    reason: str


class EventRescindedNotice(Notice, type="event.rescinded", audience="all"):
    """A default or declared loss is undone."""

    event: str
    defaulter: str | None
    divisions: list[str]
    reason: str


class EventPeriodCancelledNotice(Notice, type="event_period.cancelled", audience="all"):
    """An Event Period has no event left."""

    division: str
    event_period: date
