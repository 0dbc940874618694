"""A service's place in the order of commands, with no I/O.

A host asks what the worker `wants`, hands it what was read, lets it `work`, and commits its `batch`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from backstop import streams
from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.house import CommandRejected, CommandUnreadable
from backstop.runtime.decider import Decider, Output
from backstop.runtime.progress import Progress, Stage
from backstop.runtime.records import EDITION, GENESIS, Damaged, Entry, Link, write_record
from backstop.service import Post
from backstop.topology import INTAKE, NOTIFICATIONS

BATCH_SIZE = 1000
# A commit is one request, and Redis takes none above 1 GiB. A batch ends with the command that passes this.
BATCH_BYTES = 32 * 2**20

Reply = Mapping[str, Sequence[Entry]]


class Overtaken(Exception):
    """Another copy of the service committed events other than this one decided. This one must reload."""


class Write(NamedTuple):
    streams: Sequence[str]
    id: bytes
    body: bytes
    command: int


class Batch(NamedTuple):
    """What to commit in one step, if the stored progress is still `before`."""

    service: str
    before: Progress
    after: Progress
    writes: list[Write]
    command_ids: list[str]
    refusals: list[CommandRejected | CommandUnreadable]


class CommandFailed(Exception):
    """A rule raised an error. Nothing of the batch is committed."""

    def __init__(self, number: int, command_id: str | None) -> None:
        super().__init__(f"a rule failed on command {number} ({command_id})")
        self.number, self.command_id = number, command_id


# Every read brings each source's progress, and most have not moved since the last.
_read_progress = lru_cache(maxsize=32)(Progress.read)


def progress_in(reply: Reply, stream: str) -> Progress:
    entries = reply.get(stream)
    return _read_progress(entries[-1][1] if entries else b"")


class Worker(ABC):
    def __init__(self, decider: Decider[Any], progress: Progress, batch_size: int = BATCH_SIZE) -> None:
        self.decider = decider
        self.name = decider.service.name
        self.committed = progress
        self.position = progress.position
        self.stage = progress.stage if progress.edition == EDITION else Stage.BEGUN
        self.batch_size = batch_size
        self.awaited = False
        self.waiting_for: list[str] = []
        self._edition = progress.edition
        self._rival: Progress | None = None
        self._bytes = 0
        self._head, self._length = progress.head, progress.length
        self._writes: list[Write] = []
        self._command_ids: dict[int, str] = {}
        self._refusals: list[CommandRejected | CommandUnreadable] = []
        self._source, self._events = self.name.encode(), (streams.events(self.name),)

    @abstractmethod
    def _inputs(self) -> dict[str, bytes]: ...

    @abstractmethod
    def _receive(self, reply: Reply, asked: Mapping[str, bytes]) -> None: ...

    @abstractmethod
    def _cursors(self) -> dict[str, Link]: ...

    @abstractmethod
    def work(self) -> bool:
        """Decide what can be decided. True if there may be more to do without waiting for anyone."""

    def wants(self) -> dict[str, bytes]:
        """The streams to read in one atomic step, at most `batch_size` entries of each after these ids."""
        return self._inputs() | {streams.progress(self.name): GENESIS.id}

    def receive(self, reply: Reply, asked: Mapping[str, bytes]) -> None:
        self.check(progress_in(reply, streams.progress(self.name)))
        if self._edition < EDITION:
            self._begin(self._edition)
        self._receive(reply, asked)

    def check(self, stored: Progress) -> None:
        """Raise unless the stored progress is this worker's last commit, or a later one by another copy."""
        if stored.commits > self.committed.commits:
            if not (stored.is_settled and self.committed.is_settled and self.stage is Stage.SETTLED):
                raise Overtaken
            self._rival = stored
        elif stored != self.committed:
            raise Damaged(
                f"Redis has lost commits: {self.name} had finished command {self.committed.position}, "
                f"and the server now says {stored.position}"
            )

    def least_lengths(self) -> dict[str, int]:
        """The streams besides its events that must be untrimmed, and how many entries each must have by now."""
        if self.name == INTAKE:
            return {streams.COMMANDS: self.position}
        if self.name == NOTIFICATIONS:
            pending = sum(write.streams[0] == streams.NOTICES for write in self._writes)
            return {streams.NOTICES: self.decider.state.issued - pending}
        return {}

    def batch(self) -> Batch | None:
        if self._rival is not None:
            if self.position < self._rival.position:
                return None
            self._give_way(self._rival)
        if self.position == self.committed.position and self.stage is self.committed.stage and not self._writes:
            return None
        commits = self.committed.commits + 1
        after = Progress(commits, self.position, self._length, self._head, self._cursors(), stage=self.stage)
        return Batch(self.name, self.committed, after, self._writes, [*self._command_ids.values()], self._refusals)

    def mark_committed(self, batch: Batch) -> None:
        self.committed = batch.after
        self._writes, self._command_ids, self._refusals = [], {}, []
        self.awaited, self._bytes = False, 0

    @property
    def _is_full(self) -> bool:
        return self._bytes >= BATCH_BYTES and self._rival is None

    def _give_way(self, rival: Progress) -> None:
        """Rules are deterministic, so what the other copy committed is what this one decided. It keeps the rest."""
        done = rival.position
        events = [write for write in self._writes if write.command <= done and write.streams is self._events]
        if not (rival.head.hash in events[-1].body[-80:] if events else rival.head == self.committed.head):
            raise Overtaken
        self.committed, self._rival = rival, None
        self._writes = [write for write in self._writes if write.command > done]
        self._command_ids = {number: id for number, id in self._command_ids.items() if number > done}
        self._refusals = [refusal for refusal in self._refusals if refusal.number > done]
        self._bytes = sum(len(write.body) for write in self._writes)
        self.awaited &= self.position > done

    def _begin(self, previous: int) -> None:
        """Take the service over, with an event and without waiting for a command.

        A release of format 1 does not look at the edition of a commit, but cannot get past such an event.
        """
        read_to = {stream: link.id.decode() for stream, link in self.committed.cursors.items()}
        outputs: list[Output] = [self.decider.begin(EditionBegan(edition=EDITION, previous=previous, read_to=read_to))]
        self._edition, self.stage = EDITION, Stage.BEGUN
        if self.name == INTAKE:
            self._hand_over(outputs + self.decider.migrate())
        else:
            self._finish(self.position, None, outputs, self._head.next_index(self.position))

    def _hand_over(self, outputs: Sequence[Output]) -> None:
        self._finish(self.position, None, outputs, self._head.next_index(self.position), handover=True)
        self.stage, self.awaited = Stage.SETTLED, True

    def _finish(
        self, number: int, command_id: str | None, outputs: Sequence[Output], first: int = 0, handover: bool = False
    ) -> None:
        index = first
        for output in outputs:
            if isinstance(output, Post):
                self._writes.append(Write(output.streams, b"%d-0" % output.number, output.body, number))
                self._bytes += len(output.body)
                continue
            self._head, body = write_record(self._source, number, index, output, self._head, handover)
            self._writes.append(Write(self._events, self._head.id, body, number))
            self._bytes += len(body)
            index += 1
            if type(output.event) is CommandRejected or type(output.event) is CommandUnreadable:
                self._refusals.append(output.event)
        self._length += index - first
        self.position = number
        if outputs:
            self.awaited = True
            if command_id is not None:
                self._command_ids[number] = command_id
