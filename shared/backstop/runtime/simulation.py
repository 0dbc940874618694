"""A whole house in one plain loop, with no server."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from backstop import streams
from backstop.contracts.base import Event
from backstop.contracts.envelope import Received, Supposed
from backstop.contracts.events.house import CommandAccepted, DayBegan, NoticeCited
from backstop.runtime.decider import Dated, Decider, Output
from backstop.runtime.outcome import Outcome, intake_outcome, owner_outcome
from backstop.service import Post, Service
from backstop.topology import FEEDBACK, INTAKE, NOTIFICATIONS, SERVICES, UPSTREAM


@dataclass
class Played:
    """All that one command caused."""

    outcome: Outcome
    outputs: dict[str, list[Output]] = field(default_factory=dict)

    @property
    def notices(self) -> list[bytes]:
        posts = (post for outputs in self.outputs.values() for post in outputs if isinstance(post, Post))
        return [post.body for post in posts if post.streams[0] == streams.NOTICES]

    def events(self, service: str) -> list[Dated]:
        return [output for output in self.outputs.get(service, ()) if isinstance(output, Dated)]


class Simulation:
    def __init__(self, services: Iterable[Service[Any]]) -> None:
        self.deciders = {service.name: Decider(service) for service in services}
        self.position = 0
        self.feedback: dict[str, list[Event]] = {source: [] for flow in FEEDBACK.values() for source in flow}
        self._refused: dict[int, str] = {}
        self._issued: dict[int, bytes] = {}

    @property
    def states(self) -> dict[str, Any]:
        return {name: decider.state for name, decider in self.deciders.items()}

    def send(self, body: bytes | None) -> Played:
        """Under controls the body must be `Signed`, as on a server."""
        return self._play(Received(self.position + 1, body))

    def suppose_approved(self, waiting: int) -> Played:
        """What the approval of a waiting command would cause, whoever gave it."""
        return self._play(Supposed(self.position + 1, waiting))

    def _play(self, message: Received | Supposed) -> Played:
        self.position += 1
        outputs: list[Output] = []
        self.deciders[INTAKE].decide(message, type(message), outputs)
        first = next(output.event for output in outputs if isinstance(output, Dated))
        played = Played(intake_outcome(first), {INTAKE: outputs})
        if isinstance(first, CommandAccepted):
            for name in SERVICES[1:]:
                played.outputs[name] = self._turn(name, first, played)
            owner = (dated.event for dated in played.events(first.command.owner))
            played.outcome = owner_outcome(played.outcome, owner)
        if played.outcome.reason is not None:
            self._refused[self.position] = played.outcome.reason
        elif played.outcome.repeats is not None and not played.outcome.waiting:
            played.outcome = played.outcome._replace(reason=self._refused.get(played.outcome.repeats))
        return played

    def _turn(self, name: str, accepted: CommandAccepted, played: Played) -> list[Output]:
        decider, command = self.deciders[name], type(accepted.command)
        owns = command.owner == name
        upstream = [
            dated
            for source in (INTAKE, *UPSTREAM[name])
            for dated in played.events(source)
            if dated.event.publisher == source and decider.service.takes(type(dated.event))
        ]
        if not upstream and not owns:
            return []
        own = accepted if owns else None
        outputs = decider.turn(command, self._taken_first(name, upstream, own), upstream, own)
        self._note(name, outputs)
        return outputs

    def _taken_first(self, name: str, upstream: list[Dated], own: CommandAccepted | None) -> list[Event]:
        """The feedback that is due in a turn, and any notice that the service's own command cites."""
        feedback: list[Event] = []
        for source in FEEDBACK.get(name, ()):
            if (own and source in own.command.consults) or any(dated.event.type == DayBegan.type for dated in upstream):
                feedback += [event for event in self.feedback[source] if self.deciders[name].service.takes(type(event))]
                self.feedback[source].clear()
        if own and (sequence := own.command.cited_notice()) is not None:
            body = self.notice(sequence)
            feedback.append(NoticeCited(sequence=sequence, body=body.decode() if body else None))
        return feedback

    def _note(self, name: str, outputs: list[Output]) -> None:
        if name in self.feedback:
            self.feedback[name] += [o.event for o in outputs if isinstance(o, Dated) and o.event.publisher == name]
        elif name == NOTIFICATIONS:
            self._keep(outputs)

    def notice(self, sequence: int) -> bytes | None:
        """One already issued, for a command that cites it."""
        return self._issued.get(sequence)

    def _keep(self, outputs: list[Output]) -> None:
        self._issued.update((post.number, post.body) for post in outputs if isinstance(post, Post))
