"""Rebuilding a service from its own events, starting from a snapshot if there is a good one."""

from collections.abc import Iterable
from typing import Any

from backstop import streams
from backstop.contracts.events.editions import EditionBegan
from backstop.runtime.decider import Decider
from backstop.runtime.follower import Follower
from backstop.runtime.leader import Leader
from backstop.runtime.progress import Progress, Stage
from backstop.runtime.records import EDITION, GENESIS, Damaged, Entry, next_link, read_record
from backstop.runtime.snapshots import read_snapshot
from backstop.runtime.worker import BATCH_SIZE, Worker
from backstop.service import Service
from backstop.topology import INTAKE


class Rebuild:
    """Give it the entries after `head`, up to the progress's own head, until it is `done`."""

    def __init__(self, service: Service[Any], progress: Progress, length: int, snapshot: bytes | None) -> None:
        """`progress`, the `length` of the events stream and the `snapshot` are read at one instant."""
        self.stream = streams.events(service.name)
        self.progress = progress
        if length != (committed := progress.length + progress.ahead.events):
            raise Damaged(f"{self.stream} holds {length} events, and {committed} were committed")
        saved = read_snapshot(service, snapshot)
        # The last event is then the one that began the edition, and the service's rules for it are still to run.
        self._migrates = progress.stage is Stage.BEGUN and progress.edition == EDITION
        if saved is not None and saved.length > progress.length - self._migrates:
            saved = None
        self.decider = Decider(service, saved.state if saved else None)
        self.head = saved.head if saved else GENESIS
        self.snapshot_length = saved.length if saved else 0
        self.snapshot_bytes, self.replayed_bytes = len(snapshot or b"") if saved else 0, 0

    @property
    def done(self) -> bool:
        return self.head == self.progress.head

    def replay(self, entries: Iterable[Entry]) -> None:
        start = self.head
        for entry in entries:
            self.head = next_link(self.stream, entry, self.head)
            self.decider.evolve(event := read_record(self.stream, entry).for_state())
            self.replayed_bytes += len(entry[1])
            if self._migrates and type(event) is EditionBegan:
                self.decider.migration = event
        if self.head == start:
            raise Damaged(f"{self.stream} does not end as it was committed, at {self.progress.head.id.decode()}")

    def worker(self, batch_size: int = BATCH_SIZE) -> Worker:
        kind = Leader if self.decider.service.name == INTAKE else Follower
        return kind(self.decider, self.progress, batch_size)
