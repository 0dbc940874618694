"""Events as they are stored: CloudEvents in a fixed layout, each chained to the one before by a hash.

The entry id is `COMMAND-INDEX`. The hash is SHA-256 of the previous hash (in hex) and all of the entry's
text before `,"hash"`. The layout lets a reader check and route an entry without parsing its data.
"""

import json
import re
from datetime import date
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

from pydantic import create_model

from backstop.contracts import catalogue
from backstop.contracts.base import Command, Event
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.decider import Dated

FORMAT = 1

ACCEPTED = CommandAccepted.type.encode()

_ENTRY = (
    b'{"specversion":"1.0","id":"%b","source":"backstop/%b","type":"%b"%b,'
    b'"format":%d,"command":%d,"businessdate":"%b","data":%b'
)
_HEAD = re.compile(
    rb'\{"specversion":"1\.0","id":"([^"]+)","source":"[^"]+","type":"([^"]+)"(?:,"subject":"([^"]+)")?,'
    rb'"format":(\d+),"command":(\d+),"businessdate":"([^"]+)","data":'
)
_SENDER = re.compile(rb'\{"source":("(?:[^"\\]|\\.)*"|null),"id":("(?:[^"\\]|\\.)*"|null)')
_TAIL = b',"hash":"%b"}'
_TAIL_LENGTH = len(_TAIL % bytes(64))

Entry = tuple[bytes, bytes]


class Damaged(Exception):
    """What is stored is not what was committed. A service stops rather than build on it."""


class Link(NamedTuple):
    """A place in a chain: an entry's id and hash."""

    id: bytes
    hash: bytes


GENESIS = Link(b"0-0", b"0" * 64)


class Record(NamedTuple):
    """A stored event whose data is not parsed yet. `subject` is the type of an accepted command."""

    number: int
    type: bytes
    subject: bytes | None
    day: bytes
    body: bytes
    start: int

    def event(self) -> Event:
        data = self.body[self.start : -_TAIL_LENGTH]
        return _contract(self.type, self.subject).model_validate_json(data)

    def dated(self) -> Dated:
        return Dated(date.fromisoformat(self.day.decode()), self.event())

    def sender(self) -> tuple[str | None, str | None]:
        """The source and id in one of intake's events about a command, however large its data is."""
        match = _SENDER.match(self.body, self.start)
        return (None, None) if match is None else (json.loads(match[1]), json.loads(match[2]))


@cache
def command_of(subject: bytes) -> type[Command]:
    return catalogue.command_named(subject.decode())


@cache
def _contract(kind: bytes, subject: bytes | None) -> type[Event]:
    if subject is not None:
        return create_model("CommandAccepted", __base__=CommandAccepted, command=(command_of(subject), ...))
    return catalogue.events()[kind.decode()]


def write_record(service: bytes, number: int, index: int, dated: Dated, previous: Link) -> tuple[Link, bytes]:
    event: Any = dated.event
    kind, entry_id = event.type.encode(), b"%d-%d" % (number, index)
    subject = b',"subject":"%b"' % event.command.type.encode() if kind == ACCEPTED else b""
    data = event.__pydantic_serializer__.to_json(event)
    text = _ENTRY % (entry_id, service, kind, subject, FORMAT, number, dated.day.isoformat().encode(), data)
    digest = sha256(previous.hash + text).hexdigest().encode()
    return Link(entry_id, digest), text + _TAIL % digest


def read_record(stream: str, entry: Entry) -> Record:
    entry_id, body = entry
    head = _HEAD.match(body)
    if head is None or head[1] != entry_id:
        raise Damaged(f"{stream} {entry_id.decode()} is not an event that Backstop wrote there")
    _, kind, subject, version, number, day = head.groups()
    if int(version) > FORMAT:
        raise Damaged(f"{stream} {entry_id.decode()} is in format {int(version)}: upgrade Backstop to read it")
    return Record(int(number), kind, subject, day, body, head.end())


def next_link(stream: str, entry: Entry, previous: Link) -> Link:
    """Check that an entry follows from the one before."""
    entry_id, body = entry
    digest = sha256(previous.hash + body[:-_TAIL_LENGTH]).hexdigest().encode()
    if not body.endswith(_TAIL % digest):
        raise Damaged(
            f"{stream} {entry_id.decode()} breaks the hash chain: it was edited, or entries before it are gone"
        )
    return Link(entry_id, digest)
