"""The fields of a stream's entry: `json`, and on a command perhaps a `signature`."""

from collections.abc import Mapping
from typing import Self

from backstop.contracts import faststream_format
from backstop.streams import FIELD

SIGNATURE = b"signature"


class Signed(bytes):
    """The text of a command with its entry's signature, so that whatever carries the one cannot drop the other."""

    signature: bytes

    @classmethod
    def of(cls, body: bytes, signature: bytes) -> Self:
        signed = cls(body)
        signed.signature = signature
        return signed


def body_of(fields: Mapping[bytes, bytes]) -> bytes | None:
    body = fields.get(FIELD)
    if body is None and faststream_format.FIELD in fields:
        body, signature = faststream_format.unwrap(fields[faststream_format.FIELD])
        if signature is not None:
            return Signed.of(body, signature)
    return Signed.of(body, fields[SIGNATURE]) if body is not None and SIGNATURE in fields else body


def fields_of(body: bytes) -> dict[bytes, bytes]:
    return {FIELD: body, SIGNATURE: body.signature} if isinstance(body, Signed) else {FIELD: body}
