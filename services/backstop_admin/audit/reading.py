"""Reading a stream of a cut in step with a replay."""

import json
from typing import Any

from backstop import streams
from backstop.runtime.records import Entry
from backstop_admin.audit.cut import Cut, in_order
from backstop_admin.audit.findings import Difference


class Reader:
    def __init__(self, cut: Cut, stream: str) -> None:
        self.stream = stream
        self._entries = cut.entries(stream)

    def take(self, expected: bytes) -> Entry:
        """The next entry, which must have this id."""
        entry_id, fields = next(self._entries, (None, {}))
        if entry_id is None:
            raise Difference(self.stream, expected, "is missing: the stream ends before it")
        if entry_id != expected and in_order(entry_id) > in_order(expected):
            raise Difference(self.stream, expected, f"is missing: the next entry is {entry_id.decode()}")
        if entry_id != expected:
            raise self._stray(entry_id)
        if fields.keys() != {streams.FIELD}:
            raise Difference(self.stream, entry_id, "does not have the one field, json, that Backstop writes")
        return entry_id, fields[streams.FIELD]

    def finish(self) -> None:
        for entry_id, _ in self._entries:
            raise self._stray(entry_id)

    def _stray(self, entry_id: bytes) -> Difference:
        return Difference(self.stream, entry_id, "is there, and a replay of the finished commands does not give it")


def parsed(stream: str, entry: Entry) -> dict[str, Any]:
    try:
        envelope = json.loads(entry[1])
    except (ValueError, RecursionError):
        envelope = None
    if not isinstance(envelope, dict) or not isinstance(envelope.get("data"), dict):
        raise Difference(stream, entry[0], "is not a CloudEvent with data")
    return envelope
