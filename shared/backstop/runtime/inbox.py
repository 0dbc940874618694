"""One service's view of another's events: checked, cut down to those it takes, and not yet consumed."""

from collections import deque
from collections.abc import Callable, Sequence

from backstop import streams
from backstop.runtime.progress import Progress
from backstop.runtime.records import Damaged, Entry, Link, Record, sift


class Inbox:
    def __init__(self, source: str, cursor: Link, wanted: Callable[[bytes, bytes | None], bool]) -> None:
        self.stream = streams.events(source)
        self.progress_stream = streams.progress(source)
        self.head = cursor
        self.finished = 0
        self._wanted = wanted
        self._pending: deque[tuple[Record, Link]] = deque()

    @property
    def cursor(self) -> Link:
        """Where to read from after a restart."""
        return self._pending[0][1] if self._pending else self.head

    @property
    def next_number(self) -> int | None:
        return self._pending[0][0].number if self._pending else None

    def is_full(self, size: int) -> bool:
        """A command with more events than `size` must still be read to its end."""
        return len(self._pending) >= size and self._pending[0][0].number <= self.finished

    def receive(self, entries: Sequence[Entry], progress: Progress, to_the_end: bool) -> None:
        """Take entries, and the source's progress as it stood at the same instant."""
        kept, self.head = sift(self.stream, entries, self.head, self._wanted)
        self._pending += kept
        if self.head == progress.head:
            self.finished = progress.position
        elif to_the_end:
            raise Damaged(
                f"{self.stream} has lost entries: it was read to {self.head.id.decode()}, "
                f"but its last commit ends at {progress.head.id.decode()}"
            )
        else:
            self.finished = max(self.finished, int(self.head.id.partition(b"-")[0]) - 1)

    def peek(self, number: int) -> list[Record]:
        found = []
        for record, _ in self._pending:
            if record.number > number:
                break
            found.append(record)
        return found

    def take(self, number: int) -> list[Record]:
        """Consume the events of commands up to this one."""
        taken = []
        while self._pending and self._pending[0][0].number <= number:
            taken.append(self._pending.popleft()[0])
        return taken
