"""What a worker has decided and not yet committed, and how much of that one commit takes.

Redis serves nobody else during a commit, and one command may cause a million notices. So what is too much for one
commit goes in parts. Only the last part moves the service's position and head, and no other service reads past those.
The others count the writes that are `ahead`, and whoever decides the same commands again passes over that many.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple
from zlib import crc32

from backstop import streams
from backstop.contracts.events.house import CommandRejected, CommandUnreadable
from backstop.runtime.progress import NOTHING_AHEAD, Ahead, Progress
from backstop.runtime.records import Damaged

# A batch ends with the command that passes the first. A part is within the second, or is one write.
BATCH_BYTES = 4 * 2**20
PART_BYTES = 8 * 2**20
# What an XADD counts for besides its text, so that a part of small entries is quick too.
ENTRY_BYTES = 200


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
    bulk: Collection[int] = ()

    @property
    def event_bytes(self) -> int:
        events = streams.events(self.service)
        return sum(len(write.body) for write in self.writes if write.streams[0] == events)


def weight(write: Write) -> int:
    return (len(write.body) + ENTRY_BYTES) * len(write.streams)


class Outbox:
    """`bulk` are the numbers of the commands whose events are worth packing."""

    def __init__(self, service: str) -> None:
        self.writes: list[Write] = []
        self.weight = 0
        self.command_ids: dict[int, str] = {}
        self.refusals: list[CommandRejected | CommandUnreadable] = []
        self.bulk: set[int] = set()
        self._service, self._events = service, streams.events(service)
        self._counted = NOTHING_AHEAD

    def is_full(self, ahead: Ahead) -> bool:
        return self.weight >= BATCH_BYTES and len(self.writes) >= ahead.writes

    def drop_through(self, number: int) -> None:
        self.writes = [write for write in self.writes if write.command > number]
        self.command_ids = {each: id for each, id in self.command_ids.items() if each > number}
        self.refusals = [refusal for refusal in self.refusals if refusal.number > number]
        self.bulk = {each for each in self.bulk if each > number}
        self.weight, self._counted = sum(map(weight, self.writes)), NOTHING_AHEAD

    def part(self, ahead: Ahead) -> tuple[list[Write], Ahead]:
        """The next writes after those that are stored, and what is ahead after them: nothing, if they are the last."""
        if not ahead.writes and self.weight <= PART_BYTES:
            return self.writes, NOTHING_AHEAD
        self._counted = self._count(self._counted if self._counted.writes <= ahead.writes else NOTHING_AHEAD, ahead[0])
        if self._counted != ahead:
            raise Damaged(
                f"another release stored the first {ahead.writes:,} of {self._service}'s entries from command "
                f"{self.writes[0].command} on, and this one would write others: run that one until it has finished them"
            )
        end, room = ahead.writes, PART_BYTES
        while end < len(self.writes) and ((room := room - weight(self.writes[end])) >= 0 or end == ahead.writes):
            end += 1
        return self.writes[ahead.writes : end], self._count(ahead, end) if end < len(self.writes) else NOTHING_AHEAD

    def _count(self, so_far: Ahead, end: int) -> Ahead:
        events, check = so_far.events, so_far.check
        for write in self.writes[so_far.writes : end]:
            events, check = events + (write.streams[0] == self._events), crc32(write.body, check)
        return Ahead(end, events, check)
