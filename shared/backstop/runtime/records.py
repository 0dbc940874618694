"""Events as they are stored: CloudEvents in a fixed layout, each chained to the one before by a hash.

The entry id is `COMMAND-INDEX`. The hash is SHA-256 of the previous hash (in hex) and all of the entry's
text before `,"hash"`. The layout lets a reader check and route an entry without parsing its data.
The `edition` follows the data, so that a reader of format 1 still finds the `format` and asks for an upgrade.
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
from backstop.contracts.packing import BULK_BYTES
from backstop.runtime import bulk
from backstop.runtime.decider import Dated

# How entries are laid out, and which rules decide them. tests/stored/README.md says when each must rise.
FORMAT = 2
EDITION = 2

# The turn in which an edition takes over the house comes between two commands (see `follower`).
HANDOVER = 0.5

_ENTRY = b'{"specversion":"1.0","id":"%b",%b,"command":%d,"businessdate":"%b","data":%b%b'
_HEAD = re.compile(
    rb'\{"specversion":"1\.0","id":"([^"]+)","source":"[^"]+","type":"([^"]+)"(?:,"subject":"([^"]+)")?,'
    rb'"format":(\d+),"command":(\d+),"businessdate":"([^"]+)","data":'
)
_COMMAND_ID = re.compile(rb'\{"source":"[^"\\]*(?:\\.[^"\\]*)*","id":("[^"\\]*(?:\\.[^"\\]*)*")')
_EDITION = b',"edition":%d' % EDITION
_IN_HANDOVER = b',"handover":true'
_ANY_EDITION = re.compile(rb',"edition":(\d{1,9})(,"handover":true)?$')
_TAIL = b',"hash":"%b"}'
_TAIL_LENGTH = len(_TAIL % bytes(64))

Entry = tuple[bytes, bytes]


class Damaged(Exception):
    """What is stored is not what was committed. A service stops rather than build on it."""


class Superseded(Damaged):
    """A later release has written here. This one must not read on, and must commit nothing."""


class Link(NamedTuple):
    """A place in a chain: an entry's id and hash."""

    id: bytes
    hash: bytes

    @property
    def number(self) -> int:
        return int(self.id.partition(b"-")[0])

    def next_index(self, number: int) -> int:
        """That of an entry which follows this one, and is filed under that command."""
        return int(self.id.partition(b"-")[2]) + 1 if self.number == number else 0


GENESIS = Link(b"0-0", b"0" * 64)


class Record(NamedTuple):
    """A stored event whose data is not parsed yet. `subject` is the type of an accepted command.

    `turn` is its command's `number`, or a little more if it was decided in the handover after that command.
    """

    number: int
    type: bytes
    subject: bytes | None
    day: bytes
    body: bytes
    start: int
    end: int = -_TAIL_LENGTH
    edition: int = 1
    turn: float = 0

    def event(self) -> Event:
        if self.subject is None or not bulk.refers(self.body, self.end):
            return _parser(self.type, self.subject)(self.body[self.start : self.end])
        if (accepted := bulk.with_command(self.body, self.start, self.end)) is None:
            raise Damaged(f"the commands stream no longer holds command {self.number} as intake read it")
        return accepted

    def for_state(self) -> Event:
        """The event, but without a bulk command, which intake's own state does not need."""
        if self.subject is None or (len(self.body) < BULK_BYTES and not bulk.refers(self.body, self.end)):
            return _parser(self.type, self.subject)(self.body[self.start : self.end])
        return CommandAccepted.model_construct(**bulk.fields_before_command(self.body, self.start, self.end))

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


def write_record(
    service: bytes, number: int, index: int, dated: Dated, previous: Link, handover: bool = False, sent: bytes = b""
) -> tuple[Link, bytes]:
    """For an event of intake's, `sent` is the text of the command."""
    day, event = dated
    entry_id, subject = b"%d-%d" % (number, index), event.command.type if type(event) is CommandAccepted else None
    if type(event) is CommandAccepted and bulk.is_sent_in_bulk(event, sent):
        data = bulk.referring_data(event, sent)
    else:
        data = event.__pydantic_serializer__.to_json(event)
    attributes, edition = _attributes(service, event.type, subject), _EDITION + _IN_HANDOVER if handover else _EDITION
    text = _ENTRY % (entry_id, attributes, number, day.isoformat().encode(), data, edition)
    digest = sha256(previous.hash + text).hexdigest().encode()
    return Link(entry_id, digest), text + _TAIL % digest


def read_record(stream: str, entry: Entry) -> Record:
    return _record(stream, _head(stream, entry))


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
            kept.append((_record(stream, head), Link(last_id, last_hash)))
        last_id, last_hash = entry[0], digest
    return kept, Link(last_id, last_hash)


def _head(stream: str, entry: Entry) -> re.Match[bytes]:
    entry_id, body = entry
    head = _HEAD.match(body)
    if head is None or head[1] != entry_id:
        raise Damaged(f"{stream} {entry_id.decode()} is not an event that Backstop wrote there")
    if int(head[4]) > FORMAT:
        raise Superseded(f"{stream} {entry_id.decode()} is in format {int(head[4])}: upgrade Backstop to read it")
    return head


def _record(stream: str, head: re.Match[bytes]) -> Record:
    number, body, end = int(head[5]), head.string, len(head.string) - _TAIL_LENGTH
    if body.endswith(_EDITION, 0, end):
        return Record(number, head[2], head[3], head[6], body, head.end(), end - len(_EDITION), EDITION, number)
    if head[4] == b"1":
        return Record(number, head[2], head[3], head[6], body, head.end(), end, 1, number)
    tail = _ANY_EDITION.search(body, end - 40, end)
    if tail is None:
        raise Damaged(f"{stream} {head[1].decode()} does not say which edition decided it")
    if (edition := int(tail[1])) > EDITION:
        raise Superseded(f"{stream} {head[1].decode()} is of edition {edition}: upgrade Backstop to read it")
    turn = number + HANDOVER if tail[2] else number
    return Record(number, head[2], head[3], head[6], body, head.end(), tail.start(), edition, turn)


def _next_hash(stream: str, entry: Entry, previous: bytes) -> bytes:
    entry_id, body = entry[0], entry[1] or b""
    digest = sha256(previous + body[:-_TAIL_LENGTH]).hexdigest().encode()
    if not body.endswith(_TAIL % digest):
        raise Damaged(f"{stream} {entry_id.decode()} breaks the hash chain: it was edited, or earlier entries are gone")
    return digest
