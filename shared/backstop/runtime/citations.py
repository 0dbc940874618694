"""Fetching the notice that a command names. Only notifications knows which number it gave to what."""

from backstop import streams
from backstop.contracts.events.house import NoticeCited
from backstop.runtime.records import GENESIS
from backstop.runtime.worker import Reply, progress_in
from backstop.topology import NOTIFICATIONS

_PROGRESS = streams.progress(NOTIFICATIONS)


class Citation:
    """It is `found` once the notice is read, or every earlier command's notices are out without it."""

    def __init__(self, command: int, sequence: int) -> None:
        self.command, self.sequence = command, sequence
        self.found: NoticeCited | None = None

    def inputs(self) -> dict[str, bytes]:
        return {} if self.found else {streams.NOTICES: b"%d-0" % (self.sequence - 1), _PROGRESS: GENESIS.id}

    def receive(self, reply: Reply) -> None:
        if entries := reply.get(streams.NOTICES):
            self.found = NoticeCited(sequence=self.sequence, body=entries[0][1].decode())
        elif progress_in(reply, _PROGRESS).position >= self.command - 1:
            self.found = NoticeCited(sequence=self.sequence, body=None)
