"""Commands that intake decides: the rulebook, the date and the calendar."""

from typing import Literal

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import Day, Text
from backstop.topology import INTAKE, SERVICES


class OpenHouse(Command, type="house.open", owner=INTAKE, also=SERVICES):
    """Open a house under a rulebook. This is its first command."""

    rulebook: Literal["ficc", "nscc"] = Field(description="The clearing agency whose rules apply")
    date: Day = Field(description="The first business date")


class AdvanceDate(Command, type="date.advance", owner=INTAKE, also=SERVICES, final=True):
    """Move the house to a calendar date. Each deadline on the way falls on its own day."""

    date: Day = Field(description="The new date; today's changes nothing")


class AmendCalendar(Command, type="calendar.amend", owner=INTAKE, also=SERVICES):
    """Open or close today or a future day. A deadline already noticed never gets earlier."""

    day: Day = Field(description="The day to open or close")
    open: bool = Field(description="Whether it is to be a Business Day")
    reason: Text = Field(description="Why, as members will be told")
