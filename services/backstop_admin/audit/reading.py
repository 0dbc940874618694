"""Reading a stream of a cut in step with a replay."""

import json
from typing import Any

from backstop import streams
from backstop.contracts.entry import COMMAND
from backstop.contracts.packing import PACKED
from backstop.runtime.records import Entry
from backstop.topology import INTAKE, SERVICES
from backstop_admin.audit.cut import Cut, in_order
from backstop_admin.audit.findings import Difference

_PLAIN = [{streams.FIELD}]
_LAYOUTS = {streams.events(service): [*_PLAIN, {PACKED}] for service in SERVICES}
_LAYOUTS[streams.events(INTAKE)].append({streams.FIELD, COMMAND})


class Reader:
    def __init__(self, cut: Cut, stream: str) -> None:
        self.stream = stream
        self._entries, self._text = cut.entries(stream), cut.text
        self._layouts = _LAYOUTS.get(stream, _PLAIN)
        self._next = next(self._entries, None)

    def peek(self) -> Entry | None:
        return self._next and (self._next[0], self._text(self._next[1]))

    def take(self, expected: bytes) -> Entry:
        """The next entry, which must have this id."""
        if self._next is None:
            raise Difference(self.stream, expected, "is missing: the stream ends before it")
        (entry_id, fields), self._next = self._next, next(self._entries, None)
        if entry_id != expected and in_order(entry_id) > in_order(expected):
            raise Difference(self.stream, expected, f"is missing: the next entry is {entry_id.decode()}")
        if entry_id != expected:
            raise self._stray(entry_id)
        if fields.keys() not in self._layouts:
            raise Difference(self.stream, entry_id, "does not have the one field, json, that Backstop writes")
        return entry_id, self._text(fields)

    def finish(self, unfinished: int = 0) -> None:
        """So many entries are of commands that their service has not finished, and are checked once it has."""
        for _ in range(unfinished):
            if self._next is None:
                raise Difference(self.stream, None, "has lost entries of a command that is not finished")
            self._next = next(self._entries, None)
        if self._next is not None:
            raise self._stray(self._next[0])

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
