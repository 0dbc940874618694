"""What intake publishes: the fate of each command, the date and the calendar."""

import datetime
from typing import Annotated, TypeVar

from pydantic import Field, SerializeAsAny

from backstop.contracts.base import Command, Event
from backstop.rulebooks.rulebook import Rulebook
from backstop.topology import INTAKE

T = TypeVar("T")
# Left out when empty, so that a house without controls stores nothing for them.
UnderControls = Annotated[T | None, Field(exclude_if=lambda value: value is None)]


class CommandAccepted(Event, type="command.accepted"):
    """The command is well formed and new, and goes to its owner.

    `signed_under` is the number of the command that set the keys which checked it. `via` is the shared source that
    holds its id. An entry that `approves` a waiting command keeps its own source and id, and has that `command`.
    """

    source: str
    id: str
    number: int
    digest: str
    signed_under: UnderControls[int] = None
    via: UnderControls[str] = None
    approves: UnderControls[int] = None
    command: SerializeAsAny[Command]


class CommandRejected(Event, type="command.rejected"):
    """Recorded by whichever service refused. A `digest` means that intake holds the id as used."""

    source: str
    id: str
    number: int
    reason: str
    digest: str | None = None


class CommandRepeated(Event, type="command.repeated"):
    """It has `approvers` if the first is still waiting. If that was approved, `first_number` is the approval's."""

    source: str
    id: str
    number: int
    first_number: int
    approvers: UnderControls[list[str]] = None


class CommandUnreadable(Event, type="command.unreadable"):
    """The entry went to the dead letters. Its id stays free for a corrected command."""

    source: str | None
    id: str | None
    number: int
    reason: str


class HouseOpened(Event, type="house.opened", publisher=INTAKE):
    """Holds the rulebook and holidays whole, so that no later release changes them under a house."""

    date: datetime.date
    rulebook: Rulebook
    holidays: list[datetime.date]
    bank_holidays: list[datetime.date]


class DayEnded(Event, type="day.ended", publisher=INTAKE):
    """The Close of Business of a calendar day. What it causes is still dated that day."""

    date: datetime.date


class DayBegan(Event, type="day.began", publisher=INTAKE):
    """One for every calendar day, Business Day or not."""

    date: datetime.date


class CalendarAmended(Event, type="calendar.amended", publisher=INTAKE):
    day: datetime.date
    open: bool
    reason: str


class NoticeCited(Event, type="notice.cited"):
    """The notice that a command names, as the runtime hands it to the owner. It has no `body` if there is none."""

    sequence: int
    body: str | None
