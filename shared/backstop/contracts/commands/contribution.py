"""The corporation's own money."""

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import Amount, Day, EventId, PositiveAmount, Text
from backstop.topology import ALLOCATION, CONTRIBUTION


class RecordCapital(Command, type="capital.record", owner=CONTRIBUTION, also=(ALLOCATION,)):
    """Record the General Business Risk Capital Requirement at a quarter end."""

    quarter_end: Day = Field(description="The last day of a calendar quarter")
    amount: Amount = Field(description="The requirement on that day")


class TopUpContribution(Command, type="contribution.top_up", owner=CONTRIBUTION, also=(ALLOCATION,), final=True):
    """Record the Board's decision to add to the Corporate Contribution, for losses not yet noticed."""

    amount: PositiveAmount = Field(description="The further amount")
    resolution: Text = Field(description="The Board's resolution")
    event: EventId | None = Field(default=None, description="The one event that it is for; else any")
