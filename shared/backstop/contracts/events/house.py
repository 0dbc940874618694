"""What intake publishes: the fate of each command, the date and the calendar."""

import datetime

from pydantic import SerializeAsAny

from backstop.contracts.base import Command, Event
from backstop.rulebooks.rulebook import Rulebook
from backstop.topology import INTAKE


class CommandAccepted(Event, type="command.accepted"):
    """The command is well formed and new, and goes to its owner."""

    source: str
    id: str
    number: int
    digest: str
    command: SerializeAsAny[Command]


class CommandRejected(Event, type="command.rejected"):
    """Recorded by whichever service refused. A `digest` means that intake holds the id as used."""

    source: str
    id: str
    number: int
    reason: str
    digest: str | None = None


class CommandRepeated(Event, type="command.repeated"):
    source: str
    id: str
    number: int
    first_number: int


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
