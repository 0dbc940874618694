"""A service's state at one place in its chain. It only speeds up a start, and can always be deleted."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

import backstop
from backstop.runtime.progress import Progress
from backstop.runtime.records import Link
from backstop.service import Service

EVENTS_BETWEEN_SNAPSHOTS = 25_000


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
    content = b" %b %b %d\n%b" % (*progress.head, progress.length, _adapter(service).dump_json(state))
    return _checksum(service, content) + content


def read_snapshot(service: Service[Any], stored: bytes | None) -> Snapshot | None:
    """None for one that is missing, damaged, or written by other code."""
    if not stored or stored[:64] != _checksum(service, memoryview(stored)[64:]):
        return None
    header, _, state = stored.partition(b"\n")
    _, entry_id, digest, length = header.split()
    return Snapshot(_adapter(service).validate_json(state), Link(entry_id, digest), int(length))
