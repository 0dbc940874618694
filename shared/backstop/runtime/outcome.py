"""What became of a command."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from backstop.contracts.base import Event
from backstop.contracts.commands.controls import HoldCommand
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandRepeated, CommandUnreadable


class Outcome(NamedTuple):
    """`reason` is why it was refused. `repeats` is the number of the same command sent before."""

    number: int
    reason: str | None = None
    repeats: int | None = None

    @property
    def rejected(self) -> bool:
        return self.reason is not None

    @property
    def waiting(self) -> bool:
        """It has had no effect yet, and needs the approval of one of its `approvers`."""
        return False

    @property
    def approvers(self) -> Sequence[str]:
        return ()


class Waiting(Outcome):
    """A class of its own, because programs unpack an `Outcome` into its three fields."""

    _approvers: Sequence[str] = ()

    @classmethod
    def on(cls, approvers: Sequence[str], number: int, repeats: int | None = None) -> Self:
        outcome = cls(number, repeats=repeats)
        outcome._approvers = tuple(approvers)
        return outcome

    @property
    def waiting(self) -> bool:
        return True

    @property
    def approvers(self) -> Sequence[str]:
        return self._approvers


def intake_outcome(event: Event) -> Outcome:
    """The outcome as far as intake's first event for a command tells it."""
    if isinstance(event, CommandAccepted):
        held = event.command
        return Waiting.on(held.approvers, event.number) if type(held) is HoldCommand else Outcome(event.number)
    if isinstance(event, CommandRepeated) and event.approvers is not None:
        return Waiting.on(event.approvers, event.number, event.first_number)
    if isinstance(event, CommandRepeated):
        return Outcome(event.number, repeats=event.first_number)
    assert isinstance(event, CommandRejected | CommandUnreadable)
    return Outcome(event.number, event.reason)


def owner_outcome(outcome: Outcome, events: Iterable[Event]) -> Outcome:
    """The outcome once the command's owner has recorded these events for it."""
    reasons = (event.reason for event in events if isinstance(event, CommandRejected))
    return outcome if outcome.waiting else outcome._replace(reason=next(reasons, None))
