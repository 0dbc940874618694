"""The worker of intake, which gives each entry of the commands stream its number."""

from collections.abc import Mapping, Sequence
from typing import Any

from backstop import streams
from backstop.contracts.envelope import Received
from backstop.runtime.decider import Decider, Output
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, Entry, Link
from backstop.runtime.worker import BATCH_SIZE, CommandFailed, Reply, Worker


class Leader(Worker):
    def __init__(self, decider: Decider[Any], progress: Progress, batch_size: int = BATCH_SIZE) -> None:
        super().__init__(decider, progress, batch_size)
        self._cursor = progress.cursors.get(streams.COMMANDS, GENESIS).id
        self._entries: Sequence[Entry] = ()

    def _inputs(self) -> dict[str, bytes]:
        return {streams.COMMANDS: self._cursor}

    def _receive(self, reply: Reply, asked: Mapping[str, bytes]) -> None:
        self._entries = reply.get(streams.COMMANDS, ())

    def _cursors(self) -> dict[str, Link]:
        return {streams.COMMANDS: Link(self._cursor, b"")}

    def work(self) -> bool:
        entries, self._entries = self._entries, ()
        for entry_id, body in entries:
            number = self.position + 1
            outputs: list[Output] = []
            try:
                self.decider.decide(Received(number, body), Received, outputs)
            except Exception as error:
                raise CommandFailed(number, f"entry {entry_id.decode()}") from error
            self._finish(number, getattr(outputs[0][1], "id", None), outputs)
            self._cursor = entry_id
            if self._is_full:
                return True
        return len(entries) == self.batch_size
