"""What FastStream's `publish` adds to a stream: headers and a message, packed in the one field `__data__`.

FastStream's own parser is not used. It hides a damaged message, fails on a header that is not ASCII, and may change,
while an entry must mean the same at every later audit.
"""

import json
import re
from collections.abc import Callable
from struct import Struct
from struct import error as Truncated
from typing import Self

from pydantic_core import from_json

from backstop.contracts.limits import beyond_limits

FIELD = b"__data__"
SIGNATURE_HEADER = "signature"

_MAGIC = b"\x89BIN\r\n\x1a\n"
# The magic, the version, and where the headers and the message start.
_PREAMBLE = Struct(">8sHII")
_COUNT = Struct(">H")
# Before 0.6, FastStream packed the two as JSON, with the message as a string.
_OLD_FORMAT = re.compile(rb'\{\s*"data"\s*:\s*"')
# CloudEvents' binary mode, as its HTTP and Kafka bindings spell it.
_ATTRIBUTE = re.compile(r"ce[-_]([a-z0-9]+)")

_WHAT_TO_PUBLISH = "publish a whole CloudEvents 1.0 event, or a command with the headers ce-type, ce-source and ce-id"


class Unreadable(bytes):
    """As much as could be got out of an entry that holds no event, with the reason for its dead letter."""

    cause: str

    @classmethod
    def of(cls, body: bytes, cause: str) -> Self:
        unreadable = cls(body)
        unreadable.cause = f"the FastStream message {cause}"
        return unreadable


def unwrap(packed: bytes) -> tuple[bytes, bytes | None]:
    """The CloudEvent in the field, and its signature if it has one."""
    try:
        message, headers = _unpack(packed)
    except ValueError as error:
        return Unreadable.of(packed, str(error)), None
    headers = {name.lower(): value for name, value in headers.items()}
    event, signature = _event(message, headers), headers.get(SIGNATURE_HEADER)
    return event, None if signature is None or isinstance(event, Unreadable) else signature.encode(errors="replace")


def _event(message: bytes, headers: dict[str, str]) -> bytes:
    if not message:
        return Unreadable.of(message, "is empty, as when a handler with a publisher returns None")
    if b'"specversion"' in message:
        return message
    attributes = {found[1]: value for name, value in headers.items() if (found := _ATTRIBUTE.fullmatch(name))}
    if not attributes:
        return Unreadable.of(message, f"has no specversion: {_WHAT_TO_PUBLISH}")
    if missing := [f"ce-{name}" for name in ("type", "source", "id") if name not in attributes]:
        return Unreadable.of(message, f"has no header {' or '.join(missing)}: {_WHAT_TO_PUBLISH}")
    return b'%b, "data": %b}' % (json.dumps({"specversion": "1.0"} | attributes).encode()[:-1], message)


def _unpack(packed: bytes) -> tuple[bytes, dict[str, str]]:
    if packed.startswith(_MAGIC):
        return _binary(packed)
    if _OLD_FORMAT.match(packed) and not beyond_limits(packed):
        try:
            found = from_json(packed)
            return found["data"].encode(), {name: str(value) for name, value in found.get("headers", {}).items()}
        except (ValueError, AttributeError):
            raise ValueError("is damaged: it is not JSON with data and headers") from None
    return packed, {}


def _binary(packed: bytes) -> tuple[bytes, dict[str, str]]:
    if len(packed) < _PREAMBLE.size:
        raise ValueError("is cut short")
    _, version, headers_start, message_start = _PREAMBLE.unpack_from(packed)
    if version != 1:
        raise ValueError(f"is in version {version} of its format, and this release reads version 1")
    if message_start > len(packed):
        raise ValueError("is cut short")
    # FastStream gives the length of a `str` in characters, and of `bytes` in bytes. Only the right one fills the block.
    for size_of in (_as_bytes, _as_characters):
        if (headers := _headers(packed[headers_start:message_start], size_of)) is not None:
            return packed[message_start:], headers
    raise ValueError("is damaged: its headers cannot be read")


def _headers(block: bytes, size_of: Callable[[bytes, int, int], int]) -> dict[str, str] | None:
    texts, at = [], _COUNT.size
    try:
        for _ in range(2 * _COUNT.unpack_from(block)[0]):
            start = at + _COUNT.size
            at = start + size_of(block, start, _COUNT.unpack_from(block, at)[0])
            texts.append(block[start:at].decode(errors="backslashreplace"))
    except Truncated:
        return None
    return dict(zip(texts[::2], texts[1::2], strict=True)) if at == len(block) else None


def _as_bytes(block: bytes, start: int, length: int) -> int:
    return length


def _as_characters(block: bytes, start: int, length: int) -> int:
    text = block[start : start + 4 * length].decode(errors="surrogateescape")[:length]
    return max(length, len(text.encode(errors="surrogateescape")))
