"""The last notice that a subscriber has finished. It is kept outside Redis, so it shows when Redis has gone back."""

import asyncio
import json
import os
import re
from hashlib import sha256
from pathlib import Path
from typing import Any

from faststream.exceptions import SetupError

from backstop.client import Delivery
from backstop.contracts.entry import body_of
from backstop.replacing import replacing

START = "0-0"


class Rewound(Exception):
    """The stream no longer holds a notice that the subscriber has handled. Its number may now be another's."""


class Bookmark:
    """With no file, it lasts as long as the process."""

    def __init__(self, stream: str, file: Path | None) -> None:
        self._stream, self._file = stream, file
        self.position, self._digest = START, ""
        if file is not None:
            self._load(file)

    def _load(self, file: Path) -> None:
        if not os.access(file.parent, os.W_OK):
            raise SetupError(f"{file} cannot be written: its folder is missing or read-only")
        if not file.exists():
            return
        try:
            saved = json.loads(file.read_bytes())
            stream, self.position, self._digest = saved["stream"], saved["position"], saved["sha256"]
            if not re.fullmatch(r"[0-9]+-0", self.position):
                raise ValueError(self.position)
        except (ValueError, LookupError, TypeError):
            raise SetupError(f"{file} is not a position that a NoticeRouter saved") from None
        if stream != self._stream:
            raise SetupError(f"{file} is a position on {stream}: give {self._stream} a file of its own")

    async def move_to(self, delivery: Delivery) -> None:
        digest = sha256(delivery.body).hexdigest()
        if self._file is not None:
            saved = {"stream": self._stream, "position": delivery.position, "sha256": digest}
            await asyncio.to_thread(_save, self._file, saved)
        self.position, self._digest = delivery.position, digest

    async def check(self, redis: Any) -> None:
        if self.position == START:
            return
        found = await redis.xrange(self._stream, self.position, self.position)
        if not found or sha256(body_of(found[0][1]) or b"").hexdigest() != self._digest:
            raise Rewound(
                f"{self._stream} {'has another notice' if found else 'has no notice'} at {self.position}, which this "
                "subscriber has handled: Redis has gone back. Reconcile what was handled with `backstop notices`, "
                f"{f'delete {self._file}, ' if self._file else ''}and start again"
            )


def _save(file: Path, saved: dict[str, str]) -> None:
    with replacing(file) as draft:
        draft.write(json.dumps(saved).encode())
