"""Bulk text as it is stored: one gzip member, in the field `gzip`. Hashes and signatures are of the text itself."""

import zlib
from typing import Self

PACKED = b"gzip"
# A command of this many bytes is a bulk one. Ordinary ones are a few hundred.
BULK_BYTES = 16 * 2**10

_GZIP = 16 + zlib.MAX_WBITS


class Unopened(bytes):
    """A `gzip` field that gives no text, as it was stored, with the reason."""

    cause: str

    @classmethod
    def of(cls, packed: bytes, cause: str) -> Self:
        unopened = cls(packed)
        unopened.cause = cause
        return unopened


def pack(text: bytes, quickly: bool = False) -> bytes:
    """`quickly` takes a quarter of the time, for an eighth more bytes."""
    return zlib.compress(text, 1 if quickly else 6, _GZIP)


def wrap(text: bytes) -> bytes:
    """In the same form, for text that packing would hardly shrink."""
    return zlib.compress(text, 0, _GZIP)


def unpack(packed: bytes, most: int | None = None) -> bytes:
    """It never makes more than the size that gzip's last four bytes declare, by which pages are measured."""
    size, opener = int.from_bytes(packed[-4:], "little"), zlib.decompressobj(_GZIP)
    too_large = most is not None and size > most
    try:
        text = opener.decompress(packed, 1 if too_large else size + 1)
    except zlib.error:
        return Unopened.of(packed, "the field gzip is damaged, or is not gzip")
    if too_large:
        return Unopened.of(packed, f"the field gzip is cut short, or holds {size:,} bytes, and the limit is {most:,}")
    if not opener.eof or opener.unused_data:
        return Unopened.of(packed, "the field gzip is not exactly one whole gzip member")
    return text
