"""A service's place in the order of commands, with no I/O.

A host asks what the worker `wants`, hands it what was read, lets it `work`, and commits its `batch`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from backstop import streams
from backstop.contracts.entry import Referring
from backstop.contracts.events.editions import EditionBegan
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandUnreadable
from backstop.runtime.bulk import is_sent_in_bulk
from backstop.runtime.decider import Decider, Output
from backstop.runtime.outbox import BATCH_BYTES as BATCH_BYTES
from backstop.runtime.outbox import ENTRY_BYTES, Outbox, weight
from backstop.runtime.outbox import Batch as Batch
from backstop.runtime.outbox import Write as Write
from backstop.runtime.progress import NOTHING_AHEAD, SMALL_EVENT, Progress, Stage
from backstop.runtime.records import EDITION, GENESIS, Damaged, Entry, Link, write_record
from backstop.service import Post
from backstop.topology import INTAKE, NOTIFICATIONS

BATCH_SIZE = 1000
# The events of one command are packed if they come to this much, or if the command is a bulk one.
BULK_TURN = 128 * 2**10

Reply = Mapping[str, Sequence[Entry]]


class Overtaken(Exception):
    """Another copy of the service committed events other than this one decided. This one must reload."""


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
    """`obstacle` is what an operator must put right before it can go on. `begun` are the members' streams in use."""

    def __init__(self, decider: Decider[Any], progress: Progress, batch_size: int = BATCH_SIZE) -> None:
        if progress.ahead.writes and progress.edition < EDITION:
            raise Damaged(
                f"edition {progress.edition} stopped part way through command {progress.position + 1}: "
                f"run {decider.service.name} of that release until it has finished it, and then upgrade"
            )
        self.decider = decider
        self.name = decider.service.name
        self.committed = progress
        self.position = progress.position
        self.stage = progress.stage if progress.edition == EDITION else Stage.BEGUN
        self.batch_size = batch_size
        self.awaited = False
        self.waiting_for: list[str] = []
        self.obstacle: str | None = None
        self.begun: set[str] = set()
        self._edition = progress.edition
        self._rival: Progress | None = None
        self._head, self._length = progress.head, progress.length
        self._small_after = progress.small_after or progress.head.id
        self._outbox, self._beginning = Outbox(self.name), False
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
            pending = sum(write.streams[0] == streams.NOTICES for write in self._outbox.writes)
            return {streams.NOTICES: self.decider.state.issued - pending}
        return {}

    @property
    def is_level(self) -> bool:
        """Whether its state is that of its last commit."""
        return self._head == self.committed.head

    def batch(self) -> Batch | None:
        if self._rival is not None:
            if self.position < self._rival.position:
                return None
            self._give_way(self._rival)
        before, box = self.committed, self._outbox
        if len(box.writes) < before.ahead.writes:
            return None
        if self.position == before.position and self.stage is before.stage and not box.writes:
            return None
        # A part repeats the stored progress, so the first commit of an edition cannot be one.
        writes, ahead = (box.writes, NOTHING_AHEAD) if self._beginning else box.part(before.ahead)
        commits, begun = before.commits + 1, len(self.begun) + len(self._members_streams(writes) - self.begun)
        if ahead.writes:
            after = before._replace(commits=commits, ahead=ahead, begun=begun)
            return Batch(self.name, before, after, writes, [], [], box.bulk)
        place = commits, self.position, self._length, self._head, self._cursors()
        after = Progress(*place, stage=self.stage, begun=begun, small_after=self._small_after)
        return Batch(self.name, before, after, writes, [*box.command_ids.values()], box.refusals, box.bulk)

    def mark_committed(self, batch: Batch) -> None:
        self.committed = batch.after
        self.begun |= self._members_streams(batch.writes)
        if not batch.after.ahead.writes:
            self._outbox, self.awaited, self._beginning = Outbox(self.name), False, False

    def _members_streams(self, writes: Iterable[Write]) -> set[str]:
        return {name for write in writes for name in write.streams[1:]} if self.name == NOTIFICATIONS else set()

    @property
    def _is_full(self) -> bool:
        return self._rival is None and self._outbox.is_full(self.committed.ahead)

    def _give_way(self, rival: Progress) -> None:
        """Rules are deterministic, so what the other copy committed is what this one decided. It keeps the rest."""
        done = [write for write in self._outbox.writes if write.command <= rival.position]
        events = [write for write in done if write.streams is self._events]
        if not (rival.head.hash in events[-1].body[-80:] if events else rival.head == self.committed.head):
            raise Overtaken
        self.committed, self._rival = rival, None
        self.begun |= self._members_streams(done)
        self._outbox.drop_through(rival.position)
        self.awaited &= self.position > rival.position

    def _begin(self, previous: int) -> None:
        """Take the service over, with an event and without waiting for a command.

        A release of format 1 does not look at the edition of a commit, but cannot get past such an event.
        """
        read_to = {stream: link.id.decode() for stream, link in self.committed.cursors.items()}
        outputs: list[Output] = [self.decider.begin(EditionBegan(edition=EDITION, previous=previous, read_to=read_to))]
        self._edition, self.stage = EDITION, Stage.BEGUN
        self._beginning = True
        if self.name == INTAKE:
            self._hand_over(outputs + self.decider.migrate())
        else:
            self._finish(self.position, None, outputs, self._head.next_index(self.position))

    def _hand_over(self, outputs: Sequence[Output]) -> None:
        self._finish(self.position, None, outputs, self._head.next_index(self.position), handover=True)
        self.stage, self.awaited = Stage.SETTLED, True

    def _finish(
        self,
        number: int,
        command_id: str | None,
        outputs: Sequence[Output],
        first: int = 0,
        handover: bool = False,
        sent: Entry = (b"", b""),
    ) -> None:
        """Intake gives the entry that was `sent`."""
        index, box, size = first, self._outbox, 0
        for output in outputs:
            if isinstance(output, Post):
                box.writes.append(write := Write(output.streams, b"%d-0" % output.number, output.body, number))
                box.weight += weight(write)
                continue
            self._head, body = write_record(self._source, number, index, output, self._head, handover, sent[1])
            if type(event := output.event) is CommandAccepted and is_sent_in_bulk(event, sent[1]):
                body = Referring.of(body, sent[0]).holding(sent[1])
                box.bulk.add(number)
                box.weight += body.held
            elif type(event) is CommandRejected or type(event) is CommandUnreadable:
                box.refusals.append(event)
            box.writes.append(Write(self._events, self._head.id, body, number))
            if len(body) > SMALL_EVENT:
                self._small_after = self._head.id
            index, size = index + 1, size + len(body)
        box.weight += size + ENTRY_BYTES * (index - first)
        if size >= BULK_TURN:
            box.bulk.add(number)
        self._length += index - first
        self.position = number
        if outputs:
            self.awaited = True
            if command_id is not None:
                box.command_ids[number] = command_id
