"""The backup file: gzipped JSON Lines.

The first line names the format, and the last holds the SHA-256 of all the lines before it. Each line between
is one entry, as `[stream, id, fields]`. Anyone may add any bytes to the commands, so a byte that is not UTF-8
is kept as a lone surrogate.

Packed entries stay packed. Snapshots, health reports, consumer groups and Redis users are not in it.
"""

import gzip
import json
import re
import zlib
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import IO, Any

from backstop.failures import Unusable
from backstop.replacing import replacing
from backstop_admin.audit.cut import FIXED_STREAMS, Cut, WholeEntry, in_order, is_members_stream

KIND, VERSION = "backstop-backup", 1

_ENTRY_ID = re.compile(r"[0-9]{1,20}-[0-9]{1,20}")
_LONGEST_HEADER = 1000


def write_backup(cut: Cut, path: Path) -> str:
    """Put the whole file in place or nothing, readable by this user alone. Return its checksum."""
    try:
        with replacing(path) as file:
            checksum = _write(cut, file)
    except OSError as error:
        raise Unusable(f"{path} cannot be written: {error.strerror}") from None
    return checksum


def _write(cut: Cut, file: IO[bytes]) -> str:
    digest = sha256()
    with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
        for line in map(_line, _contents(cut)):
            digest.update(line)
            packed.write(line)
        packed.write(_line({"sha256": digest.hexdigest()}))
    return digest.hexdigest()


def _contents(cut: Cut) -> Iterator[object]:
    yield {"kind": KIND, "version": VERSION, "house": cut.house}
    for stream in cut.lengths:
        for entry_id, fields in cut.entries(stream):
            yield [stream, entry_id.decode(), {_text(name): _text(value) for name, value in fields.items()}]


class Backup:
    """A file being read. Nothing read from it counts until `entries` has run to its end."""

    def __init__(self, path: Path) -> None:
        self.path, self.house = path, ""

    def entries(self) -> Iterator[tuple[str, WholeEntry]]:
        try:
            with gzip.open(self.path) as file:
                yield from self._read(file)
        except (gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise Unusable(f"{self.path} is damaged, or is not a backup: {error}") from None
        except OSError as error:
            raise Unusable(f"{self.path} cannot be read: {error.strerror}") from None

    def check(self) -> None:
        for _ in self.entries():
            pass

    def cut(self) -> Cut:
        held: dict[str, list[WholeEntry]] = {}
        for stream, entry in self.entries():
            held.setdefault(stream, []).append(entry)
        return Cut.holding(self.house, held)

    def _read(self, file: gzip.GzipFile) -> Iterator[tuple[str, WholeEntry]]:
        header = file.readline(_LONGEST_HEADER)
        self._check_header(_value(header))
        digest = sha256(header)
        last: dict[str, list[int]] = {}
        for number, line in enumerate(file, 2):
            if line.startswith(b"{"):
                if _value(line) != {"sha256": digest.hexdigest()} or file.read(1):
                    raise Unusable(f"{self.path} is damaged: it does not match its checksum")
                return
            digest.update(line)
            try:
                yield _entry(line, last)
            except (ValueError, TypeError, AttributeError):
                raise Unusable(f"{self.path} is damaged: line {number} is not an entry of a house") from None
        raise Unusable(f"{self.path} is damaged: it ends before its checksum")

    def _check_header(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("kind") != KIND:
            raise Unusable(f"{self.path} is not a backup: `backstop backup` writes one")
        if header.get("version") not in range(1, VERSION + 1):
            raise Unusable(f"{self.path} is in backup format {header.get('version')}: upgrade Backstop to read it")
        self.house = str(header.get("house"))


def _entry(line: bytes, last: dict[str, list[int]]) -> tuple[str, WholeEntry]:
    """`last` holds the latest id of each stream, and is brought up to date."""
    stream, entry_id, fields = _value(line)
    if not (fields and _ENTRY_ID.fullmatch(entry_id) and (stream in FIXED_STREAMS or is_members_stream(stream))):
        raise ValueError(stream)
    before, last[stream] = last.get(stream, [0, 0]), in_order(entry_id.encode())
    if last[stream] <= before:
        raise ValueError(entry_id)
    return stream, (entry_id.encode(), {_bytes(name): _bytes(value) for name, value in fields.items()})


def _line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def _value(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _text(raw: bytes) -> str:
    return raw.decode(errors="surrogateescape")


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
