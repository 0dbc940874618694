"""A service's state at one place in its chain. It only speeds up a start, and can always be deleted.

Its size follows the state and not the history: 3 MB for margin with 110,000 positions, and 60 bytes a command for
intake. Packing intake's command ids in strings keeps that small.
"""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from pydantic import TypeAdapter

import backstop
from backstop.contracts.packing import pack, unpack, wrap
from backstop.runtime.progress import Progress
from backstop.runtime.records import Link
from backstop.service import Service

EVENTS_BETWEEN_SNAPSHOTS = 25_000
BULK_BYTES_BETWEEN_SNAPSHOTS = 2 * 2**20
LEAST_BYTES_WHEN_IDLE = 128 * 2**10
# Under load, a service works this many times as long as its last snapshot took before it takes another.
WORK_PER_SNAPSHOT = 5
# Well inside the 512 MB that Redis takes as one value.
LARGEST_SNAPSHOT = 256 * 2**20

_SAMPLE = 2**16


class Snapshot(NamedTuple):
    state: Any
    head: Link
    length: int


@cache
def _adapter(service: Service[Any]) -> TypeAdapter[Any]:
    return TypeAdapter(service.state)


@cache
def _code_digest(service: Service[Any]) -> bytes:
    """Other code may build another state from the same events, so it must not trust this one's snapshots."""
    digest = sha256()
    for package in (backstop, sys.modules[service.state.__module__.partition(".")[0]]):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.digest()


def _checksum(service: Service[Any], content: bytes | memoryview) -> bytes:
    digest = sha256(_code_digest(service))
    digest.update(content)
    return digest.hexdigest().encode()


def write_snapshot(service: Service[Any], state: Any, progress: Progress) -> bytes:
    text = _adapter(service).dump_json(state)
    # Intake's is nearly all digests, which would take long to pack for little gain.
    sample = text[len(text) // 2 :][:_SAMPLE]
    packed = pack(text, quickly=True) if 3 * len(pack(sample, quickly=True)) < len(sample) else wrap(text)
    content = b" %b %b %d\n%b" % (*progress.head, progress.length, packed)
    return _checksum(service, content) + content


def read_snapshot(service: Service[Any], stored: bytes | None) -> Snapshot | None:
    """None for one that is missing, damaged, or written by other code."""
    if not stored or stored[:64] != _checksum(service, memoryview(stored)[64:]):
        return None
    header, _, state = stored.partition(b"\n")
    _, entry_id, digest, length = header.split()
    return Snapshot(_adapter(service).validate_json(unpack(state)), Link(entry_id, digest), int(length))


class Schedule:
    """When a snapshot is due, so that a start or a preview never has much to replay."""

    def __init__(self, length: int = 0, size: int = 0, bytes_since: int = 0) -> None:
        self._length, self._size, self._bytes, self._bulk_bytes = length, size, bytes_since, 0
        self._not_before = 0.0

    def add(self, size: int, in_bulk: bool) -> None:
        self._bytes += size
        self._bulk_bytes += size * in_bulk

    def is_due(self, length: int) -> bool:
        much = length - self._length >= EVENTS_BETWEEN_SNAPSHOTS or self._bulk_bytes >= BULK_BYTES_BETWEEN_SNAPSHOTS
        return much and monotonic() >= self._not_before

    @property
    def is_due_if_idle(self) -> bool:
        return self._bytes >= max(LEAST_BYTES_WHEN_IDLE, self._size // 16)

    def taken(self, length: int, size: int, seconds: float) -> None:
        self._length, self._size, self._bytes, self._bulk_bytes = length, size, 0, 0
        self._not_before = monotonic() + WORK_PER_SNAPSHOT * seconds
