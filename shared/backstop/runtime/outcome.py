"""What became of a command."""

from collections.abc import Iterable
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandRepeated, CommandUnreadable


class Outcome(NamedTuple):
    """`reason` is why it was refused. `repeats` is the number of the same command sent before."""

    number: int
    reason: str | None = None
    repeats: int | None = None

    @property
    def rejected(self) -> bool:
        return self.reason is not None


def intake_outcome(event: Event) -> Outcome:
    """The outcome as far as intake's first event for a command tells it."""
    if isinstance(event, CommandAccepted):
        return Outcome(event.number)
    if isinstance(event, CommandRepeated):
        return Outcome(event.number, repeats=event.first_number)
    assert isinstance(event, CommandRejected | CommandUnreadable)
    return Outcome(event.number, event.reason)


def owner_outcome(outcome: Outcome, events: Iterable[Event]) -> Outcome:
    """The outcome once the command's owner has recorded these events for it."""
    reasons = (event.reason for event in events if isinstance(event, CommandRejected))
    return outcome._replace(reason=next(reasons, None))
