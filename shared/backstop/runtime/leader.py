"""The worker of intake, which gives each entry of the commands stream its number."""

from collections.abc import Mapping, Sequence
from typing import Any

from backstop import streams
from backstop.contracts.envelope import Received
from backstop.runtime.decider import Decider, Output
from backstop.runtime.inbox import reaches_the_end
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, Entry, Link
from backstop.runtime.worker import BATCH_SIZE, CommandFailed, Overtaken, Reply, Worker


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

    def check(self, stored: Progress) -> None:
        super().check(stored)
        if stored != self.committed and streams.uses_up_ids(self._cursor):
            raise Overtaken  # A repair has given the last command another id.

    def work(self) -> bool:
        entries, self._entries = self._entries, ()
        self.obstacle = _used_up(self._cursor)
        for entry_id, body in entries:
            if self._is_full:
                return True
            # It is left unnumbered, so that nothing refers to it when a repair gives it another id.
            if obstacle := _used_up(entry_id):
                self.obstacle = obstacle
                return False
            number = self.position + 1
            outputs: list[Output] = []
            try:
                self.decider.decide(Received(number, body), Received, outputs)
            except Exception as error:
                raise CommandFailed(number, f"entry {entry_id.decode()}") from error
            self._finish(number, getattr(outputs[0][1], "id", None), outputs, sent=(entry_id, body or b""))
            self._cursor = entry_id
        return self._is_full or not reaches_the_end(entries, self.batch_size)


def _used_up(entry_id: bytes) -> str | None:
    if not streams.uses_up_ids(entry_id):
        return None
    return f"the commands' entry {entry_id.decode()} leaves no id for later ones: run `backstop repair`"
