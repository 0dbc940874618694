"""The fields of a stream's entry: `json` or `gzip`, on a command perhaps a `signature`, and on an event a `command`."""

from collections.abc import Callable, Mapping
from typing import Self

from backstop.contracts import faststream_format
from backstop.contracts.limits import LARGEST_COMMAND
from backstop.contracts.packing import PACKED, Unopened, pack, unpack
from backstop.streams import FIELD

SIGNATURE = b"signature"
COMMAND = b"command"


class Signed(bytes):
    """The text of a command with its entry's signature, so that whatever carries the one cannot drop the other."""

    signature: bytes

    @classmethod
    def of(cls, body: bytes, signature: bytes) -> Self:
        signed = cls(body)
        signed.signature = signature
        return signed


class Referring(bytes):
    """The text of an event that has no copy of its bulk command. `sent` gets that from the commands' `entry`.

    The id is kept beside the text, which must not depend on when the command arrived.
    """

    entry: bytes
    sent: Callable[[], bytes | None]
    held = 0

    @classmethod
    def of(cls, body: bytes, entry: bytes, sent: Callable[[], bytes | None] = lambda: None) -> Self:
        referring = cls(body)
        referring.entry, referring.sent = entry, sent
        return referring

    def holding(self, sent: bytes | None) -> Self:
        """With the command at hand. `held` is its size."""
        referring = self.of(self, self.entry, lambda: sent)
        referring.held = len(sent or b"")
        return referring


def body_of(fields: Mapping[bytes, bytes]) -> bytes | None:
    """Of an entry that anyone may have sent, so it is unpacked only within the limit on a command."""
    body, signature = fields.get(FIELD), fields.get(SIGNATURE)
    if body is None and PACKED in fields:
        body = unpack(fields[PACKED], LARGEST_COMMAND)
        if isinstance(body, Unopened):
            return body
    elif body is None and faststream_format.FIELD in fields:
        body, in_header = faststream_format.unwrap(fields[faststream_format.FIELD])
        signature = signature if in_header is None else in_header
    return Signed.of(body, signature) if body is not None and signature is not None else body


def text_of(fields: Mapping[bytes, bytes], command_at: Callable[[bytes], bytes | None] = lambda entry: None) -> bytes:
    """Of an entry that a service wrote."""
    text = unpack(fields[PACKED]) if PACKED in fields and FIELD not in fields else fields.get(FIELD, b"")
    if COMMAND in fields:
        return Referring.of(text, fields[COMMAND], lambda: command_at(fields[COMMAND]))
    return text


def fields_of(body: bytes, packed: bool = False, quickly: bool = False) -> dict[bytes, bytes]:
    if isinstance(body, Unopened):
        return {PACKED: body}
    if isinstance(body, Referring):
        return {FIELD: body, COMMAND: body.entry}
    fields = {PACKED: pack(body, quickly)} if packed else {FIELD: body}
    return fields | {SIGNATURE: body.signature} if isinstance(body, Signed) else fields
