"""A copy of a running house in memory, on which commands can be tried with the real rules."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.contracts import catalogue
from backstop.contracts.envelope import Received, Supposed
from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.progress import tracked
from backstop.runtime.decider import Dated, Output
from backstop.runtime.outcome import Outcome, owner_outcome
from backstop.runtime.records import GENESIS, Record, command_of, read_record
from backstop.runtime.simulation import Played, Simulation
from backstop.topology import FEEDBACK, INTAKE, SERVICES
from backstop_intake import queries as intake
from backstop_views.deferred import Deferred, LazyStates
from backstop_views.heirs import Heirs


class Replica(Simulation):
    """The house as it will be once every command sent so far has been decided. Nothing is written to it.

    Each service starts from its last commit. One that lags, or is stopped, is brought level here, from the
    recorded events of those that are ahead of it.
    """

    def __init__(self, client: Client) -> None:
        # They move while they are read. In this order, none has taken feedback or a command that the copy lacks.
        order = sorted(SERVICES, key=lambda name: (name not in FEEDBACK, name == INTAKE))
        read = {name: Deferred(client, name) for name in tracked(order, "Reading the services", len(order))}
        super().__init__(())
        self.deciders = {name: read[name] for name in SERVICES}
        self.client = client
        self._progress = {name: read[name].progress for name in SERVICES}
        self._heirs = Heirs(client, read)
        self._catch_up()
        cursor = self._progress[INTAKE].cursors.get(streams.COMMANDS, GENESIS).id
        for _, body in client.entries(streams.COMMANDS, b"(" + cursor):
            super().send(body)

    @property
    def states(self) -> Any:
        return LazyStates(self.deciders)

    def send(self, body: bytes | None) -> Played:
        """As the client would send it, which is signed if it has a key."""
        if body is not None and intake.controls(self.deciders[INTAKE].state):
            [body] = self.client.signed([body])
        return super().send(body)

    def lift_controls(self) -> bool:
        """So that someone with no key can try commands. False if there were none."""
        state = self.deciders[INTAKE].state
        self.deciders[INTAKE].state = intake.with_no_controls(state)
        return intake.controls(state) is not None

    def _play(self, message: Received | Supposed) -> Played:
        played = super()._play(message)
        if played.outcome.repeats is not None and not (played.outcome.rejected or played.outcome.waiting):
            played.outcome = played.outcome._replace(reason=self.refusal_of(played.outcome.repeats))
        return played

    def notice(self, sequence: int) -> bytes | None:
        stored = self.client.entries(streams.NOTICES, b"%d" % sequence, b"%d" % sequence)
        return super().notice(sequence) or next((body for _, body in stored), None)

    def refusal_of(self, number: int) -> str | None:
        """Why an earlier command was refused, if it was. One that was declined, or lapsed, counts as refused."""
        if decided := intake.decisions(self.deciders[INTAKE].state).get(number):
            return self.refusal_of(decided.decided_at) if decided.decision == "approved" else f"it {decided.fate}"
        if number in self._refused or number > self._progress[INTAKE].position:
            return self._refused.get(number)
        numbers = range(number, number + 1)
        records = list(self.client.records(INTAKE, numbers))
        if records and (subject := records[0].subject):
            records = list(self.client.records(command_of(subject).owner, numbers))
        rejections = (record.event() for record in records if record.type.decode() == CommandRejected.type)
        return owner_outcome(Outcome(number), rejections).reason

    def _catch_up(self) -> None:
        level = min(progress.position for progress in self._progress.values())
        self.position = self._progress[INTAKE].position
        numbers = range(level + 1, self.position + 1)
        recorded = {name: _by_command(name, self._recorded(name, numbers)) for name in SERVICES}
        waiting = {source: _by_command(source, self._not_taken_back(source)) for source in self.feedback}
        for source, events in waiting.items():
            self.feedback[source] += [dated.event for n in events if n <= level for dated in events[n]]
        self._hand_over_after(level)
        for number in tracked(numbers, "Catching up the services that lag", len(numbers)):
            outputs: dict[str, list[Output]] = {name: [*recorded[name].pop(number, ())] for name in SERVICES}
            self._level(Played(Outcome(number), outputs))
            for source, events in waiting.items():
                self.feedback[source] += [dated.event for dated in events.get(number, ())]
            self._hand_over_after(number)

    def _hand_over_after(self, number: int) -> None:
        for name in self._heirs.names if number == self._heirs.last else ():
            self._inherited_turn(name, None)

    def _inherited_turn(self, name: str, accepted: CommandAccepted | None) -> list[Output]:
        """For a command that an earlier edition numbered, or with none, the handover."""
        upstream = self._heirs.take(name)
        own = accepted if accepted and accepted.command.owner == name else None
        outputs = self.deciders[name].open_turn(self._taken_first(name, upstream, own), upstream, own)
        self._note(name, outputs)
        self._heirs.offer(name, outputs)
        return outputs

    def _level(self, played: Played) -> None:
        """Give a command to the services that have not had it."""
        number, accepted = played.outcome.number, next((dated.event for dated in played.events(INTAKE)), None)
        if not isinstance(accepted, CommandAccepted):
            # A service may have handed over after it.
            for name in SERVICES if number == self._heirs.last else ():
                self._heirs.offer(name, played.outputs[name], number)
            return
        for name in SERVICES:
            if self._progress[name].position >= number:
                self._heirs.offer(name, played.outputs[name] if number <= self._heirs.last else (), number)
            elif number <= self._heirs.last:
                played.outputs[name] = self._inherited_turn(name, accepted)
            else:
                played.outputs[name] = self._turn(name, accepted, played)
        decided = (dated.event for dated in played.events(accepted.command.owner))
        if (reason := owner_outcome(played.outcome, decided).reason) is not None:
            self._refused[number] = reason

    def _recorded(self, service: str, numbers: range) -> Iterator[Record]:
        if committed := range(numbers.start, self._progress[service].position + 1):
            yield from self.client.records(service, committed)

    def _not_taken_back(self, source: str) -> Iterator[Record]:
        [taker] = (name for name, sources in FEEDBACK.items() if source in sources)
        stream = streams.events(source)
        taken, head = self._progress[taker].cursors.get(stream, GENESIS), self._progress[source].head
        if taken != head:
            yield from (read_record(stream, entry) for entry in self.client.entries(stream, b"(" + taken.id, head.id))


def _by_command(service: str, records: Iterator[Record]) -> dict[int, list[Dated]]:
    """What other services can see of these events."""
    found = defaultdict(list)
    for record in records:
        if record.subject is not None or catalogue.events()[record.type.decode()].publisher == service:
            found[record.number].append(record.dated())
    return found
