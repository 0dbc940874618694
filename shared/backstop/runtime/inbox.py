"""One service's view of another's events: checked, cut down to those it takes, and not yet consumed."""

from collections import deque
from collections.abc import Callable, Sequence

from backstop import streams
from backstop.contracts.entry import Referring
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, HANDOVER, Damaged, Entry, Link, Record, sift

MOST_BYTES = 4 * 2**20


class CutShort(list[Entry]):
    """A page that may not reach the end of its stream, however few entries it has."""


def reaches_the_end(entries: Sequence[Entry], most: int) -> bool:
    return len(entries) < most and not isinstance(entries, CutShort)


def _size(body: bytes) -> int:
    return len(body) + body.held if type(body) is Referring else len(body)


class Inbox:
    def __init__(self, source: str, cursor: Link, wanted: Callable[[bytes, bytes | None], bool]) -> None:
        self.stream = streams.events(source)
        self.progress_stream = streams.progress(source)
        self.head = cursor
        self.finished: float = 0
        self.wanted = wanted
        self._rereading: tuple[int, Link] | None = None
        self._pending: deque[tuple[Record, Link]] = deque()
        self._bytes = 0

    def rewind(self, number: int) -> None:
        """Go back to the end of this command, if an earlier edition read past it and dropped what it had no use for.

        The chain is read from its start, since nothing else gives the hash at that place.
        """
        if self.head.number > number:
            self._rereading, self.head = (number, self.head), GENESIS

    @property
    def cursor(self) -> Link:
        """Where to read from after a restart."""
        if self._rereading:
            return self._rereading[1]
        return self._pending[0][1] if self._pending else self.head

    @property
    def next_number(self) -> int | None:
        return self._pending[0][0].number if self._pending else None

    @property
    def next_turn(self) -> float | None:
        return self._pending[0][0].turn if self._pending else None

    def is_full(self, size: int) -> bool:
        """A command with more events than `size` must still be read to its end."""
        return (len(self._pending) >= size or self._bytes >= MOST_BYTES) and self._pending[0][0].turn <= self.finished

    def receive(self, entries: Sequence[Entry], progress: Progress, to_the_end: bool) -> bool:
        """Take entries, and the source's progress as it stood at the same instant. True if it has more."""
        if progress.ahead.events:
            last = streams.in_order(progress.head.id)
            entries = [entry for entry in entries if streams.in_order(entry[0]) <= last]
            to_the_end |= not entries
        kept, self.head = sift(self.stream, entries, self.head, self.wanted)
        if self._rereading:
            done = self._rereading[0]
            kept = [(record, link) for record, link in kept if record.number > done]
            if self.head.number > done:
                self._rereading = None
        self._pending += kept
        self._bytes += sum(_size(record.body) for record, _ in kept)
        if self.head == progress.head:
            self.finished = progress.finished
            return not to_the_end and not progress.ahead.events
        if to_the_end:
            raise Damaged(
                f"{self.stream} has lost entries: it was read to {self.head.id.decode()}, "
                f"but its last commit ends at {progress.head.id.decode()}"
            )
        self.finished = max(self.finished, self.head.number - 1 + HANDOVER)
        return True

    def peek(self, number: float) -> list[Record]:
        found = []
        for record, _ in self._pending:
            if record.turn > number:
                break
            found.append(record)
        return found

    def take(self, number: float) -> list[Record]:
        """Consume the events of turns up to this one."""
        taken = []
        while self._pending and self._pending[0][0].turn <= number:
            taken.append(self._pending.popleft()[0])
            self._bytes -= _size(taken[-1].body)
        return taken
