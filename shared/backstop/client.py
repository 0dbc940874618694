"""Publishing commands to a house, and learning their outcomes. `Reader` gives the client its notices."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from redis import RedisError, ResponseError

from backstop import streams
from backstop.contracts.base import Command
from backstop.contracts.commands.controls import HoldCommand
from backstop.contracts.entry import Signed, fields_of
from backstop.contracts.envelope import now, wire_data, write_command
from backstop.contracts.events.controls import ControlsSet
from backstop.contracts.events.house import CommandRejected
from backstop.contracts.packing import BULK_BYTES
from backstop.keys import BadKey, Key, load_key
from backstop.reader import NoAnswer, Reader
from backstop.reader import T as T
from backstop.runtime.connection import is_away
from backstop.runtime.outcome import Outcome, intake_outcome, owner_outcome
from backstop.runtime.pages import naming_wrong_types
from backstop.runtime.records import FORMAT, Damaged, command_of
from backstop.runtime.store import progress_of
from backstop.subscribing import Delivery, Rewound
from backstop.topology import INTAKE

__all__ = ["Client", "Delivery", "NoAnswer", "Outcome", "Rewound"]

# A service shows no progress while it is inside one command, so a large one is given longer.
SECONDS_PER_MEGABYTE = 2.0
SENDS_REMEMBERED = 1000

_REJECTED = CommandRejected.type.encode()
_HELD = HoldCommand.type.encode()
# Sources that name a program. Under controls they give way to the name of the key's holder.
_UNNAMED = ("client", "console")
_AGAIN = "It is safe to send it again with the same id"


class _Sent(NamedTuple):
    """Commands as they were stored: their numbers, and each one's entry id and a hash of its fields."""

    numbers: range
    marks: list[tuple[bytes, int]]


def _mark(entry_id: bytes, fields: Mapping[bytes, bytes]) -> tuple[bytes, int]:
    return entry_id, hash(tuple(map(bytes, fields.values())))


class Client(Reader):
    """For one thread. Once it has reached Redis, it rides out a restart or failover of up to `timeout` seconds."""

    def __init__(
        self,
        url: str,
        house: str,
        *,
        source: str = "client",
        timeout: float = 30.0,
        wait_for_replicas: int = 0,
        key: Key | str | Path | None = None,
    ) -> None:
        """`timeout` is how long a service may make no progress before a wait for it is given up.

        With a `key`, or the file of one, all that is sent to a house under controls is signed.
        """
        self.signing_key = load_key(key) if isinstance(key, str | Path) else key
        self._controls: ControlsSet | None = None
        self.source, self.wait_for_replicas = source, wait_for_replicas
        self._sent: deque[_Sent] = deque(maxlen=SENDS_REMEMBERED)
        super().__init__(url, house, timeout)

    def publish(self, command: Command, *, id: str | None = None) -> Outcome:
        """Send a command and wait for its outcome. With an `id`, it is safe to call again after a failure."""
        body = write_command(command.type, wire_data(command), source=self.source, id=id or str(uuid4()), time=now())
        return self.outcomes(self.send([body]))[0]

    def signed(self, bodies: Sequence[bytes]) -> Sequence[bytes]:
        """The commands as `send` will send them. Those that are `Signed` already are left alone."""
        if (key := self.signing_key) is None or all(isinstance(body, Signed) for body in bodies):
            return bodies
        if not (self._controls and self._controls.holder_of(key.public)):
            self._controls = self.controls()
        if self._controls is None:
            return bodies
        name, realm = self.signer(self._controls, key), self._controls.realm
        return [body if isinstance(body, Signed) else key.sign_as(name, realm, body) for body in bodies]

    def signer(self, controls: ControlsSet, key: Key) -> str:
        """The name to sign in. A `source` that the house does not know is left for intake to judge."""
        holder = controls.holder_of(key.public)
        if holder is None and self.source in _UNNAMED:
            raise BadKey(f"the key {key} belongs to no operator of house {self.house}: operator.enrol adds one")
        if holder is not None and self.source not in (holder, *_UNNAMED):
            raise BadKey(f"the key is {holder}'s, and cannot sign as {self.source}")
        return holder or self.source

    def send(self, bodies: Sequence[bytes]) -> range:
        """Add commands to the stream, all or none, and return their numbers."""
        if not self._reached:
            self.progress(INTAKE)
        bodies = self.signed(bodies)
        largest = max(map(len, bodies), default=0)
        self._allowance = largest // 10**6 * SECONDS_PER_MEGABYTE
        # An intake of format 1 would make a dead letter of a packed command.
        packs = largest >= BULK_BYTES and self.progress(INTAKE).format >= FORMAT
        entries = [fields_of(body, packs and len(body) >= BULK_BYTES) for body in bodies]
        try:
            return self._patiently(lambda: self._send(entries))
        except RedisError as error:
            if not is_away(error):
                raise
            raise NoAnswer(f"Redis went away ({error}), and may have stored what was sent. {_AGAIN}") from None

    def _send(self, entries: Sequence[Mapping[bytes, bytes]]) -> range:
        """Safe to repeat when a reply is lost, because intake passes over a command that it has seen."""
        commands = self.key(streams.COMMANDS)
        with self.redis.pipeline(transaction=True) as step, naming_wrong_types(commands):
            for fields in entries:
                step.xadd(commands, fields)
            try:
                *ids, last, intake = (
                    step.xlen(commands).xrevrange(self.key(streams.progress(INTAKE)), count=1).execute()
                )
            except ResponseError as error:
                if "exhausted the last possible ID" not in str(error):
                    raise
                raise Damaged(
                    f"{commands} has no id left for a command: run `backstop repair`, and send it again"
                ) from None
        if last - len(entries) < progress_of(intake).position:
            raise Damaged(f"{commands} has been trimmed, so the house can take no commands")
        numbers = range(last - len(entries) + 1, last + 1)
        self._sent.appendleft(_Sent(numbers, list(map(_mark, ids, entries))))
        if wanted := self.wait_for_replicas:
            self._replicate(wanted)
        return numbers

    def _replicate(self, wanted: int) -> None:
        if (reached := self.redis.wait(wanted, ceil(self.timeout * 1000))) < wanted:
            raise NoAnswer(f"{reached} of {wanted} replicas hold what was sent, and a failover could lose it. {_AGAIN}")

    def outcomes(self, numbers: range) -> list[Outcome]:
        """Wait for intake, and for the owners of these commands alone."""
        try:
            outcomes = self._outcomes(numbers)
        except NoAnswer:
            self._check_kept(numbers[-1])
            raise
        self._check_kept(numbers[-1])
        return outcomes

    def _check_kept(self, number: int) -> None:
        """If Redis has gone back, the number of a lost command may be another's, and so would be its outcome."""
        mark = next((sent.marks[sent.numbers.index(number)] for sent in self._sent if number in sent.numbers), None)
        if mark is None or streams.uses_up_ids(mark[0]):
            return
        if mark not in (_mark(*entry) for entry in self.pages.whole(streams.COMMANDS, mark[0], mark[0])):
            how = "in a failover" if self._address.fails_over else "when Redis came back with older data"
            raise NoAnswer(f"what was sent was lost {how}. {_AGAIN}")

    def _outcomes(self, numbers: range) -> list[Outcome]:
        self.wait([INTAKE], numbers[-1])
        found: dict[int, Outcome] = {}
        last_owned: dict[str, int] = {}
        for record in self.records(INTAKE, numbers):
            if record.subject is not None and record.subject != _HELD:
                found[record.number] = Outcome(record.number)
                last_owned[command_of(record.subject).owner] = record.number
            elif record.number not in found:
                found[record.number] = intake_outcome(record.event())
        last_owned.pop(INTAKE, None)
        for owner, last in last_owned.items():
            self.wait([owner], last)
            for record in self.records(owner, range(numbers[0], last + 1)):
                if record.type == _REJECTED and record.number in found:
                    found[record.number] = owner_outcome(found[record.number], [record.event()])
        if len(found) < len(numbers):
            raise NoAnswer(f"Redis went back while the outcomes were being read. {_AGAIN}")
        return [self._with_first_reason(found[number]) for number in numbers]

    def _with_first_reason(self, outcome: Outcome) -> Outcome:
        if outcome.repeats is None or outcome.waiting:
            return outcome
        return outcome._replace(reason=self._outcomes(range(outcome.repeats, outcome.repeats + 1))[0].reason)
