"""What contribution publishes."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss
from backstop.contracts.fields import Money
from backstop.topology import CONTRIBUTION


class CapitalFigureAwaited(Event, type="contribution.capital_awaited", publisher=CONTRIBUTION):
    event: str
    quarter_end: date


class BoardToppedUp(Event, type="contribution.topped_up", publisher=CONTRIBUTION):
    amount: Money
    event: str | None
    resolution: str


class ContributionApplied(Event, type="contribution.applied", publisher=CONTRIBUTION):
    """`amount` includes `from_board`. `remaining` is all that periods starting by `reduced_until` can have."""

    event: str
    division: str
    event_period: date
    amount: Money
    from_board: Money
    remaining: Money
    reduced_until: date | None


class LossPassedOn(Event, type="contribution.loss_passed_on", publisher=CONTRIBUTION):
    """The corporation has done its part for a loss. Anything left falls on the members."""

    event: str
    reported_on: date
    loss: DivisionLoss
    contribution: Money
