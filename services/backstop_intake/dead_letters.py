"""Setting aside a command that cannot be read."""

from collections.abc import Iterator

from backstop import streams
from backstop.contracts.base import Event
from backstop.contracts.dead_letter import DeadLetter
from backstop.contracts.envelope import Malformed, Received
from backstop.contracts.events.house import CommandUnreadable
from backstop.service import Post

MOST_BYTES_KEPT = 2**20


def set_aside(received: Received, malformed: Malformed) -> Iterator[Event | Post]:
    envelope, body = malformed.envelope, received.body or b""
    source, id = (envelope.source, envelope.id) if envelope else (None, None)
    yield CommandUnreadable(source=source, id=id, number=received.number, reason=str(malformed))
    letter = DeadLetter(
        number=received.number,
        source=source,
        id=id,
        reason=str(malformed),
        body=body[:MOST_BYTES_KEPT].decode(errors="backslashreplace"),
        truncated=len(body) > MOST_BYTES_KEPT,
    )
    yield Post((streams.DEAD_LETTERS,), received.number, letter.written())
