"""The last notice that a subscriber has finished. It is kept outside Redis, so it shows when Redis has gone back."""

import asyncio
import json
import os
import re
from pathlib import Path
from time import monotonic
from typing import Any

from faststream.exceptions import SetupError

from backstop.contracts.entry import text_of
from backstop.replacing import replacing
from backstop.subscribing import REMAKING_SECONDS, Delivery, Rewound, bookmark

START = "0-0"


class Bookmark:
    """`after` is the notice's `Delivery.bookmark`. With no file, it lasts as long as the process."""

    def __init__(self, stream: str, file: Path | None) -> None:
        self._stream, self._file, self.after = stream, file, START
        if file is not None:
            self._load(file)

    def _load(self, file: Path) -> None:
        if not os.access(file.parent, os.W_OK):
            raise SetupError(f"{file} cannot be written: its folder is missing or read-only")
        if not file.exists():
            return
        try:
            saved = json.loads(file.read_bytes())
            stream, self.after = saved["stream"], saved["bookmark"]
            if not re.fullmatch(r"[0-9]+-[0-9]+", self.after):
                raise ValueError(self.after)
        except (ValueError, LookupError, TypeError):
            raise SetupError(f"{file} is not a position that a NoticeRouter saved") from None
        if stream != self._stream:
            raise SetupError(f"{file} is a position on {stream}: give {self._stream} a file of its own")

    async def move_to(self, delivery: Delivery) -> None:
        if self._file is not None:
            await asyncio.to_thread(_save, self._file, {"stream": self._stream, "bookmark": delivery.bookmark})
        self.after = delivery.bookmark

    async def check(self, redis: Any) -> None:
        if self.after == START:
            return
        position, give_up = f"{self.after.partition('-')[0]}-0", monotonic() + REMAKING_SECONDS
        while not (found := await redis.xrange(self._stream, position, position)):
            if monotonic() >= give_up:
                raise Rewound(position, "is not there")
            await asyncio.sleep(0.1)
        if bookmark(position, text_of(found[0][1])) != self.after:
            raise Rewound(position, "is no longer the one that was read")


def _save(file: Path, saved: dict[str, str]) -> None:
    with replacing(file) as draft:
        draft.write(json.dumps(saved).encode())
