"""A note, kept outside Redis, that a house has a history on a server.

An emptied server looks just like a new one. Without the note, a restarted service would begin the house again.
"""

import json
import tempfile
from hashlib import sha256
from pathlib import Path

import structlog

from backstop.replacing import ORDINARY, replacing
from backstop.runtime.address import Address
from backstop.runtime.settings import Settings


class Witness:
    def __init__(self, service: str, address: Address, settings: Settings) -> None:
        server = (sorted(address.nodes), address.primary, address.options.get("path"), address.options.get("db", 0))
        digest = sha256(repr(server).encode()).hexdigest()
        self.folder = settings.data_dir / "witness" / f"{settings.house}-{digest[:12]}"
        self._file = self.folder / f"{service}.json"
        self._server = address.name
        self._log = structlog.get_logger().bind(service=service, house=settings.house)

    def recall(self, server_dir: str | None) -> int:
        """The last command noted as finished, or 0.

        Throwaway servers come and go on the same ports, so one that kept its data in a temporary folder
        is not taken for a later one that keeps it in another.
        """
        try:
            note = json.loads(self._file.read_bytes())
            then, position = note["server_dir"], int(note["position"])
            return 0 if then and server_dir and then != server_dir and _is_temporary(then) else position
        except OSError:
            return 0
        except (ValueError, KeyError, TypeError):
            return 1

    def note(self, position: int, server_dir: str | None) -> None:
        note = {"server": self._server, "server_dir": server_dir, "position": position}
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with replacing(self._file, ORDINARY) as file:
                file.write(json.dumps(note).encode())
        except OSError as error:
            self._log.warning(
                "no witness can be kept, so a restart would not notice an emptied Redis: set BACKSTOP_DATA_DIR",
                error=str(error),
            )


def _is_temporary(folder: str) -> bool:
    return any(Path(folder).is_relative_to(Path(parent).resolve()) for parent in (tempfile.gettempdir(), "/tmp"))
