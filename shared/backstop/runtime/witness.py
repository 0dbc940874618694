"""A note, kept outside Redis, of how far a house has got on a server.

A server that has been emptied, or has come back with older data, looks sound. Without the note, a restarted service
would give the numbers of notices already issued to others.

The notes are in `BACKSTOP_DATA_DIR/witness/HOUSE-DIGEST/`, where the digest is of the server's address and database, so
another house or server has its own. `backstop run` leaves none. `restore` and `repair --accept-loss` leave the time in
`backstop:acknowledged:{HOUSE}`, which excuses the notes made before it.
"""

import json
import os
import tempfile
from hashlib import sha256
from pathlib import Path

import structlog

from backstop.replacing import ORDINARY, replacing
from backstop.runtime.address import Address
from backstop.runtime.settings import Settings

# Notes are padded to a multiple of this, so that one write covers the whole of the last.
_BLOCK = 512


class Witness:
    def __init__(self, service: str, address: Address, settings: Settings) -> None:
        server = (sorted(address.nodes), address.primary, address.options.get("path"), address.options.get("db", 0))
        digest = sha256(repr(settings.server_name or server).encode()).hexdigest()
        self.folder = settings.data_dir / "witness" / f"{settings.house}-{digest[:12]}"
        self._file = self.folder / f"{service}.json"
        self._server = address.name
        self._log = structlog.get_logger().bind(service=service, house=settings.house)
        self._size, self._warned = 0, False

    def recall(self, server_dir: str | None) -> int:
        """The last command noted as finished, or 0."""
        return _read(self._file, server_dir)[0]

    def notes(self, server_dir: str | None, of_all: bool) -> list[tuple[int, int]]:
        """Each position, with the acknowledgement then in force. Its own, or those of all the services on this host."""
        return [_read(file, server_dir) for file in (self.folder.glob("*.json") if of_all else [self._file])]

    def note(self, position: int, server_dir: str | None, acknowledged: int = 0, durably: bool = True) -> None:
        """One that is not made `durably` costs a few microseconds, and survives all but the loss of this host."""
        note = {"server": self._server, "server_dir": server_dir, "position": position, "acknowledged": acknowledged}
        text = json.dumps(note).encode()
        text = text.ljust(-(-len(text) // _BLOCK) * _BLOCK)
        try:
            if durably or len(text) != self._size or not self._overwrite(text):
                self.folder.mkdir(parents=True, exist_ok=True)
                with replacing(self._file, ORDINARY) as file:
                    file.write(text)
                self._size = len(text)
        except OSError as error:
            if not self._warned:
                self._log.warning(
                    "no witness can be kept, so a restart would not notice an emptied Redis: set BACKSTOP_DATA_DIR",
                    error=str(error),
                )
            self._warned = True

    def _overwrite(self, text: bytes) -> bool:
        try:
            file = os.open(self._file, os.O_WRONLY)
        except FileNotFoundError:
            return False
        try:
            return os.write(file, text) == len(text)
        finally:
            os.close(file)


def _read(file: Path, server_dir: str | None) -> tuple[int, int]:
    """Throwaway servers come and go on the same ports, so one that kept its data in a temporary folder
    is not taken for a later one that keeps it in another."""
    try:
        note = json.loads(file.read_bytes())
        then, position = note["server_dir"], int(note["position"])
        is_another = then and server_dir and then != server_dir and _is_temporary(then)
        return 0 if is_another else position, int(note.get("acknowledged", 0))
    except OSError:
        return 0, 0
    except (ValueError, KeyError, TypeError):
        return 1, 0


def _is_temporary(folder: str) -> bool:
    return any(Path(folder).is_relative_to(Path(parent).resolve()) for parent in (tempfile.gettempdir(), "/tmp"))
