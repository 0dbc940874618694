"""Publishing commands to a house, and subscribing to its notices."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from time import monotonic
from types import TracebackType
from typing import Any, NamedTuple, Self
from uuid import uuid4

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.base import Command, Notice
from backstop.contracts.envelope import write_command
from backstop.contracts.events.house import CommandRejected
from backstop.runtime import connection
from backstop.runtime.outcome import Outcome, intake_outcome, owner_outcome
from backstop.runtime.progress import Progress
from backstop.runtime.records import Entry, Record, command_of, read_record
from backstop.runtime.store import PAGE, entries_of, progress_of
from backstop.topology import INTAKE

__all__ = ["Client", "Delivery", "NoAnswer", "Outcome"]

_REJECTED = CommandRejected.type.encode()


class NoAnswer(Exception):
    """A service made no progress in time. Commands already sent are kept, and take effect when it runs."""


class Delivery(NamedTuple):
    """A notice as read. Keep its `position` to resume after it."""

    position: str
    body: bytes

    @property
    def notice(self) -> Notice:
        """Fields added by a later release are passed over, and a new type comes as a plain `Notice`."""
        envelope = json.loads(self.body)
        contract = catalogue.notices().get(envelope["type"], Notice)
        return contract.model_validate_json(json.dumps(envelope["data"]), extra="ignore")


class Client:
    def __init__(self, url: str, house: str, *, source: str = "client", timeout: float = 30.0) -> None:
        """`timeout` is how long a service may make no progress before a wait for it is given up."""
        self.redis: Any = connection.connect(url, timeout + 1)
        self.house, self.source, self.timeout = house, source, timeout
        self.while_waiting: Callable[[], None] = lambda: None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.redis.close()

    def key(self, name: str) -> str:
        return streams.key(self.house, name)

    def publish(self, command: Command, *, id: str | None = None) -> Outcome:
        """Send a command and wait for its outcome. With an `id`, it is safe to call again after a failure."""
        data = command.model_dump(mode="json", exclude_defaults=True)
        body = write_command(command.type, data, source=self.source, id=id or str(uuid4()))
        return self.outcomes(self.send([body]))[0]

    def send(self, bodies: Sequence[bytes]) -> range:
        """Add commands to the stream, all or none, and return their numbers."""
        with self.redis.pipeline(transaction=True) as step:
            for body in bodies:
                step.xadd(self.key(streams.COMMANDS), {streams.FIELD: body})
            last = step.xlen(self.key(streams.COMMANDS)).execute()[-1]
        return range(last - len(bodies) + 1, last + 1)

    def outcomes(self, numbers: range) -> list[Outcome]:
        """Wait for intake, and for the owners of these commands alone."""
        self.wait([INTAKE], numbers[-1])
        found: dict[int, Outcome] = {}
        last_owned: dict[str, int] = {}
        for record in self.records(INTAKE, numbers):
            if record.subject is not None:
                found[record.number] = Outcome(record.number)
                last_owned[command_of(record.subject).owner] = record.number
            elif record.number not in found:
                found[record.number] = intake_outcome(record.event())
        last_owned.pop(INTAKE, None)
        for owner, last in last_owned.items():
            self.wait([owner], last)
            for record in self.records(owner, range(numbers[0], last + 1)):
                if record.type == _REJECTED:
                    found[record.number] = owner_outcome(found[record.number], [record.event()])
        return [self._with_first_reason(found[number]) for number in numbers]

    def _with_first_reason(self, outcome: Outcome) -> Outcome:
        if outcome.repeats is None:
            return outcome
        return outcome._replace(reason=self.outcomes(range(outcome.repeats, outcome.repeats + 1))[0].reason)

    def progress(self, service: str) -> Progress:
        return progress_of(self.redis.xrevrange(self.key(streams.progress(service)), count=1))

    def wait(self, services: Iterable[str], number: int, timeout: float | None = None) -> None:
        """Return once each service has finished this command."""
        patience = self.timeout if timeout is None else timeout
        for service in services:
            progress, moved = self.progress(service), monotonic()
            while progress.position < number:
                self.while_waiting()
                if monotonic() - moved > patience:
                    raise NoAnswer(
                        f"{service} has finished {progress.position} of {number} commands and has not moved in "
                        f"{patience:g} seconds. What was sent is kept, and takes effect when the services run"
                    )
                after = {self.key(streams.progress(service)): f"{progress.commits}-0"}
                if reply := self.redis.xread(after, block=250):
                    progress, moved = progress_of(reply[0][1]), monotonic()

    def entries(self, stream: str, start: bytes = b"-", end: bytes = b"+") -> Iterator[Entry]:
        while page := entries_of(self.redis.xrange(self.key(stream), start, end, PAGE)):
            yield from page
            start = b"(" + page[-1][0]

    def records(self, service: str, numbers: range) -> Iterator[Record]:
        """A service's events for these commands."""
        stream = streams.events(service)
        for entry in self.entries(stream, b"%d" % numbers[0], b"%d" % numbers[-1]):
            yield read_record(stream, entry)

    def notices(self, member: str | None = None, *, after: str = "0-0", follow: bool = False) -> Iterator[Delivery]:
        """Every notice, or one member's, in order. With `follow`, wait for more without end."""
        key = self.key(streams.notices(member))
        while (reply := self.redis.xread({key: after}, PAGE, 500 if follow else None)) or follow:
            for entry_id, body in entries_of(reply[0][1] if reply else ()):
                after = entry_id.decode()
                yield Delivery(after, body)
