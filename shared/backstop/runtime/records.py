"""Events as they are stored: CloudEvents in a fixed layout, each chained to the one before by a hash.

The entry id is `COMMAND-INDEX`. The hash is SHA-256 of the previous hash (in hex) and all of the entry's
text before `,"hash"`. The layout lets a reader check and route an entry without parsing its data.
"""

import re
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from hashlib import sha256
from typing import NamedTuple

from pydantic import create_model
from pydantic_core import from_json

from backstop.contracts import catalogue
from backstop.contracts.base import Command, Event
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.decider import Dated

FORMAT = 1

_ENTRY = b'{"specversion":"1.0","id":"%b",%b,"command":%d,"businessdate":"%b","data":%b'
_HEAD = re.compile(
    rb'\{"specversion":"1\.0","id":"([^"]+)","source":"[^"]+","type":"([^"]+)"(?:,"subject":"([^"]+)")?,'
    rb'"format":(\d+),"command":(\d+),"businessdate":"([^"]+)","data":'
)
_COMMAND_ID = re.compile(rb'\{"source":"[^"\\]*(?:\\.[^"\\]*)*","id":("[^"\\]*(?:\\.[^"\\]*)*")')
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
        return _parser(self.type, self.subject)(data)

    def dated(self) -> Dated:
        return Dated(_day(self.day), self.event())

    def command_id(self) -> str | None:
        """The id in one of intake's events about a command, however large its data is."""
        match = _COMMAND_ID.match(self.body, self.start)
        return None if match is None else str(from_json(match[1]))


@cache
def _day(text: bytes) -> date:
    return date.fromisoformat(text.decode())


@cache
def command_of(subject: bytes) -> type[Command]:
    return catalogue.command_named(subject.decode())


@cache
def _parser(kind: bytes, subject: bytes | None) -> Callable[[bytes], Event]:
    if subject is None:
        contract = catalogue.events()[kind.decode()]
    else:
        contract = create_model("CommandAccepted", __base__=CommandAccepted, command=(command_of(subject), ...))
    contract.model_rebuild()
    return contract.__pydantic_validator__.validate_json


@cache
def _attributes(service: bytes, kind: str, subject: str | None) -> bytes:
    about = "" if subject is None else f',"subject":"{subject}"'
    return f'"source":"backstop/{service.decode()}","type":"{kind}"{about},"format":{FORMAT}'.encode()


def write_record(service: bytes, number: int, index: int, dated: Dated, previous: Link) -> tuple[Link, bytes]:
    day, event = dated
    entry_id, subject = b"%d-%d" % (number, index), event.command.type if type(event) is CommandAccepted else None
    data = event.__pydantic_serializer__.to_json(event)
    text = _ENTRY % (entry_id, _attributes(service, event.type, subject), number, day.isoformat().encode(), data)
    digest = sha256(previous.hash + text).hexdigest().encode()
    return Link(entry_id, digest), text + _TAIL % digest


def read_record(stream: str, entry: Entry) -> Record:
    return _record(_head(stream, entry))


def next_link(stream: str, entry: Entry, previous: Link) -> Link:
    """Check that an entry follows from the one before."""
    return Link(entry[0], _next_hash(stream, entry, previous.hash))


def sift(
    stream: str, entries: Iterable[Entry], previous: Link, wanted: Callable[[bytes, bytes | None], bool]
) -> tuple[list[tuple[Record, Link]], Link]:
    """Check every entry, and keep those of a wanted type and subject, each with the link before it.

    Most entries are some other service's business, so nothing is built for them. Also gives the last link.
    """
    kept, (last_id, last_hash) = [], previous
    for entry in entries:
        digest, head = _next_hash(stream, entry, last_hash), _head(stream, entry)
        if wanted(head[2], head[3]):
            kept.append((_record(head), Link(last_id, last_hash)))
        last_id, last_hash = entry[0], digest
    return kept, Link(last_id, last_hash)


def _head(stream: str, entry: Entry) -> re.Match[bytes]:
    entry_id, body = entry
    head = _HEAD.match(body)
    if head is None or head[1] != entry_id:
        raise Damaged(f"{stream} {entry_id.decode()} is not an event that Backstop wrote there")
    if int(head[4]) > FORMAT:
        raise Damaged(f"{stream} {entry_id.decode()} is in format {int(head[4])}: upgrade Backstop to read it")
    return head


def _record(head: re.Match[bytes]) -> Record:
    return Record(int(head[5]), head[2], head[3], head[6], head.string, head.end())


def _next_hash(stream: str, entry: Entry, previous: bytes) -> bytes:
    entry_id, body = entry[0], entry[1] or b""
    digest = sha256(previous + body[:-_TAIL_LENGTH]).hexdigest().encode()
    if not body.endswith(_TAIL % digest):
        raise Damaged(f"{stream} {entry_id.decode()} breaks the hash chain: it was edited, or earlier entries are gone")
    return digest
