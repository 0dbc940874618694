"""Running one service's rules on its state. The live system and the simulation both decide here."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import itemgetter
from typing import Generic, NamedTuple

from backstop.contracts.base import Command, Event
from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.service import HOUSE_CHANGES, Feedback, Post, Refusal, S, Service


class Dated(NamedTuple):
    """An event, and the business date on which it happened."""

    day: date
    event: Event


Output = Dated | Post


class RuleBroken(Exception):
    """A rule has a bug. Its service stops rather than skip the command."""


class Decider(Generic[S]):
    def __init__(self, service: Service[S], state: S | None = None) -> None:
        self.service = service
        self.state = state or service.state()
        self.migration: EditionBegan | None = None

    def begin(self, began: EditionBegan) -> Dated:
        """Record a new edition. The service's rules for it are due before it decides anything else."""
        self.evolve(began)
        self.migration = began
        return Dated(self.state.today, began)

    def migrate(self) -> list[Output]:
        outputs: list[Output] = []
        began, self.migration = self.migration, None
        if began is not None and self.state.opened_with is not None:
            self.decide(began, EditionBegan, outputs)
        return outputs

    def evolve(self, event: Event) -> None:
        if change := self.service.changes.get(event.type):
            change(self.state, event)

    def decide(self, message: object, kind: type, outputs: list[Output]) -> None:
        for rule in self.service.rules.get(kind, ()):
            self._record(rule(self.state, message), outputs)

    def turn(
        self,
        command: type[Command],
        feedback: Sequence[Event],
        upstream: Iterable[Dated],
        accepted: CommandAccepted | None,
    ) -> list[Output]:
        """All that the service does for one command: feedback, upstream events, and the command if its own.

        `upstream` comes service by service. Sorting it by day puts each deadline of a long change of date
        on its own day.
        """
        migrates = self.migration is not None
        outputs = self.open_turn(feedback, upstream, accepted)
        if self.service.name not in command.publishers and not migrates:
            self._check_private(command, outputs)
        return outputs

    def open_turn(
        self, feedback: Sequence[Event], upstream: Iterable[Dated], accepted: CommandAccepted | None
    ) -> list[Output]:
        """A turn in which the service may publish whatever the command, since all those downstream will look."""
        outputs = self.migrate() if self.migration else []
        if feedback:
            self.decide(Feedback(feedback), Feedback, outputs)
        for _, event in sorted(upstream, key=itemgetter(0)):
            if event.type in HOUSE_CHANGES:
                self._record((event,), outputs)
            self.decide(event, type(event), outputs)
        if accepted is not None:
            self._decide_command(accepted, outputs)
        return outputs

    def _decide_command(self, accepted: CommandAccepted, outputs: list[Output]) -> None:
        kind, before = type(accepted.command), len(outputs)
        if kind not in self.service.rules:
            raise RuleBroken(f"{self.service.name} has no rule for {kind.type}")
        try:
            self.decide(accepted.command, kind, outputs)
        except Refusal as refusal:
            if len(outputs) > before:
                raise RuleBroken(f"{kind.type} was refused after it had taken effect") from refusal
            rejected = CommandRejected(
                source=accepted.source, id=accepted.id, number=accepted.number, reason=str(refusal)
            )
            self._record((rejected,), outputs)

    def _record(self, decided: Iterable[Event | Post], outputs: list[Output]) -> None:
        for item in decided:
            if isinstance(item, Post):
                outputs.append(item)
            else:
                self.evolve(item)
                outputs.append(Dated(self.state.today, item))

    def _check_private(self, command: type[Command], outputs: list[Output]) -> None:
        name = self.service.name
        for output in outputs:
            if isinstance(output, Dated) and output.event.publisher == name:
                raise RuleBroken(
                    f"{name} published {output.event.type} for {command.type}, and nobody waits for that: "
                    f"add {name} to the command's `also`"
                )
