"""One service's stored events, held against their hashes, its progress record and a replay."""

import json
from collections.abc import Iterator
from typing import Any

from backstop import streams
from backstop.contracts.base import Event
from backstop.contracts.entry import Referring
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandUnreadable
from backstop.runtime.bulk import is_sent_in_bulk
from backstop.runtime.decider import Dated
from backstop.runtime.progress import Progress
from backstop.runtime.records import (
    EDITION,
    GENESIS,
    Damaged,
    Entry,
    Link,
    Superseded,
    next_link,
    read_record,
    write_record,
)
from backstop_admin.audit.cut import Cut, in_order
from backstop_admin.audit.findings import Difference, Variances, contrast
from backstop_admin.audit.inheritance import find_inheritance
from backstop_admin.audit.reading import Reader, parsed
from backstop_notifications import queries as notifications


def read_progress(cut: Cut, service: str) -> Progress:
    stream = streams.progress(service)
    entries = list(cut.entries(stream))
    if not entries:
        return Progress.read(b"")
    entry_id, fields = entries[-1]
    try:
        progress = Progress.read(fields.get(streams.FIELD, b""))
    except Superseded as error:
        raise Difference(stream, entry_id, f"cannot be verified: {error}") from None
    except Damaged:
        progress = None
    if progress is None or type(progress.position) is not int or entry_id != b"%d-0" % progress.commits:
        raise Difference(stream, entry_id, "is not a progress record that Backstop wrote there")
    return progress


class Chain:
    def __init__(self, cut: Cut, service: str, variances: Variances) -> None:
        self.service, self.stream = service, streams.events(service)
        self.progress = read_progress(cut, service)
        self.inherited = find_inheritance(cut, service, self.progress)
        self.head, self.length = GENESIS, 0
        self.cited: dict[Link, str] = {}
        self._reader, self._variances = Reader(cut, self.stream), variances

    def recorded(self, number: int) -> Iterator[Dated]:
        """Take the events that an earlier edition stored for a command."""
        while (entry := self._reader.peek()) and in_order(entry[0])[0] <= number:
            try:
                link, record = next_link(self.stream, entry, self.head), read_record(self.stream, entry)
                if record.edition == EDITION and record.number == self.inherited.last and self.inherited.began:
                    return
                dated = record.dated()
            except Damaged as error:
                raise self._damaged(entry, error) from None
            except (ValueError, KeyError):
                raise Difference(self.stream, entry[0], "is no event that Backstop knows") from None
            if record.edition == EDITION:
                raise Difference(self.stream, entry[0], f"is of edition {EDITION}, which had not begun there")
            self._reader.take(b"%d-%d" % (record.number, self.head.next_index(number)))
            self._move_to(link)
            yield dated

    def check_next(
        self, number: int, index: int, replayed: Dated, handover: bool = False, sent: Entry = (b"", b"")
    ) -> Event:
        """Take the next stored event, which must mean what the replayed one does. Intake's are of the entry `sent`."""
        link, body = write_record(self.service.encode(), number, index, replayed, self.head, handover, sent[1])
        entry, event = self._reader.take(link.id), replayed.event
        in_bulk = type(event) is CommandAccepted and is_sent_in_bulk(event, sent[1])
        if (entry[1].entry if isinstance(entry[1], Referring) else None) != (sent[0] if in_bulk else None):
            raise Difference(self.stream, entry[0], "does not name the entry that holds its command")
        if entry[1] != body:
            link, event = self._compare(entry, body, event)
        self._move_to(link)
        return event

    def _move_to(self, link: Link) -> None:
        self.head, self.length = link, self.length + 1
        self.cited.pop(link, None)

    def _damaged(self, entry: Entry, error: Damaged) -> Difference:
        return Difference(self.stream, entry[0], str(error).partition(f"{entry[0].decode()} ")[2])

    def finish(self) -> None:
        self._reader.finish(self.progress.ahead.events)
        if (self.head, self.length) != (self.progress.head, self.progress.length):
            raise Difference(
                streams.progress(self.service),
                None,
                f"records {self.progress.length} events to {_shown(self.progress.head)}, "
                f"and {self.stream} holds {self.length} to {_shown(self.head)}",
            )
        for link, reader in self.cited.items():
            raise Difference(
                self.stream, link.id, f"is not the entry that {reader} read there: it is gone, or rewritten"
            )

    def _compare(self, entry: Entry, expected: bytes, replayed: Event) -> tuple[Link, Event]:
        """Another release may write the same event in other bytes: without a newer field, or in other words."""
        stored, wanted = parsed(self.stream, entry), json.loads(expected)
        try:
            link = next_link(self.stream, entry, self.head)
        except Damaged:
            edit = contrast(_content(stored), _content(wanted))
            raise Difference(
                self.stream, entry[0], "breaks the hash chain" + (f": it {edit}" if edit else "")
            ) from None
        try:
            event = replayed if isinstance(entry[1], Referring) else read_record(self.stream, entry).event()
        except Damaged as error:
            raise self._damaged(entry, error) from None
        except (ValueError, KeyError):
            problem = contrast(_content(stored), _content(wanted))
            raise Difference(self.stream, entry[0], problem or "cannot be read") from None
        if not isinstance(entry[1], Referring):
            stored["data"] = event.model_dump(mode="json")
        words = isinstance(event, CommandRejected | CommandUnreadable) and type(event) is type(replayed)
        reworded = words and contrast(stored["data"]["reason"], wanted["data"]["reason"], "data.reason")
        # The digest is of the notices as they were worded then, and is checked against them.
        for name in ["reason"] if words else ["digest"] if notifications.seal_in(event) else []:
            wanted["data"][name] = stored["data"][name]
        if problem := contrast(_content(stored), _content(wanted)):
            raise Difference(self.stream, entry[0], problem)
        if reworded:
            self._variances.note(Difference(self.stream, entry[0], reworded))
        return link, event


def _content(envelope: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in envelope.items() if name not in ("format", "hash")}


def _shown(link: Link) -> str:
    return f"{link.id.decode()} (hash {link.hash.decode()[:12]})"
