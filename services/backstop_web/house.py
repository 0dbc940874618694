"""The one copy of the house that all viewers share, and how it keeps up with a running one."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from itertools import count, takewhile
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import structlog
from redis import RedisError

from backstop.client import Client
from backstop.runtime.connection import is_away
from backstop.runtime.records import Damaged
from backstop_views.controls.trail import Line, Trail, Wanted
from backstop_views.explaining.explanation import Explanation, explain_notice
from backstop_views.sources.followed import FollowedSource
from backstop_views.sources.source import Source
from backstop_views.tables.noticeboard import TO_ALL, Noticeboard
from backstop_views.tables.services import service_positions
from backstop_views.watching.following import PATIENCE_SECONDS
from backstop_web.listing import ROWS

LOOK_SECONDS, RETRY_SECONDS = 0.1, 1.0
# One look in so many reads the services although their positions have not moved.
THOROUGH = 20
EXPLANATIONS_KEPT = 1000

Connect = Callable[[], Client]


class House:
    """Hold the `lock` to read it. Its `version` goes up whenever a page could have changed.

    A scenario has no `positions`. While a running house cannot be read, `trouble` says so, and `trails` has
    what the last searches of its audit trail found.
    """

    def __init__(self, source: Source) -> None:
        self.lock, self.version = Lock(), 0
        self._announcing, self._for_all = Lock(), 0
        self._for_member: dict[str, int] = {}
        self.positions: dict[str, Any] | None = None
        self.trouble: str | None = None
        self.trails: dict[Wanted, list[Line]] = {}
        self._loop: asyncio.AbstractEventLoop | None = None
        self._changed = asyncio.Event()
        self._take(source, Noticeboard(source))

    def _take(self, source: Source, notices: Noticeboard) -> None:
        @lru_cache(EXPLANATIONS_KEPT)
        def explain(number: str) -> Explanation:
            return explain_notice(source, notices.find(number) or {})

        self.source, self.notices, self.explain = source, notices, explain

    @property
    def warning(self) -> str | None:
        """Why the figures may not be the latest. It is for members too."""
        services = self.positions["services"].values() if self.positions else ()
        if self.trouble is None and any(at["lag"] and not at["healthy"] for at in services):
            return "A service has stopped, so these figures may be out of date."
        return self.trouble

    async def follow(self) -> None:
        self._loop = asyncio.get_running_loop()

    def version_for(self, member: str | None) -> int:
        """The last that could have changed this member's own pages, or else any page."""
        return self.version if member is None else max(self._for_all, self._for_member.get(member, 0))

    def announce(self, members: Iterable[str] | None = None) -> None:
        """From any thread. The change is to operations' pages and to these members', or else to everyone's."""
        with self._announcing:
            version = self.version + 1
            if members is None:
                self._for_all = version
            self._for_member.update(dict.fromkeys(members or (), version))
            self.version = version
        if self._loop is not None:
            with suppress(RuntimeError):  # The server has stopped.
                self._loop.call_soon_threadsafe(self._wake)

    def _wake(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()

    async def changed_since(self, version: int, seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while self.version == version:
                    await self._changed.wait()
        return self.version != version


class RunningHouse(House):
    def __init__(self, client: Client, connect: Connect) -> None:
        """A house that cannot be read now is an error. Later it is waited for."""
        self.connect, self._client, self._looks = connect, client, count()
        # By source, since a server that comes back may have given the same numbers to other commands.
        self._final_lines = WeakKeyDictionary[Source, list[Line]]()
        client.timeout = PATIENCE_SECONDS
        positions = service_positions(client)
        super().__init__(FollowedSource(client))
        self.positions, self._read_at = positions, datetime.now(UTC)
        self._read_ahead()

    def latest_commands(self, client: Client) -> list[Line]:
        """A page of the trail and one line more, newest first. What can no longer change is not read again."""
        known = self._final_lines.get(source := self.source, [])
        newer = Trail(client, Wanted(after=known[0].number if known else 0)).latest(ROWS + 1)
        lines = [*reversed(newer), *known][: ROWS + 1]
        self._final_lines[source] = list(takewhile(lambda line: line.is_final, reversed(lines)))[::-1]
        return lines

    def _read_ahead(self) -> None:
        """A day's books take a second to read, which no viewer should wait for. The page tells of any fault."""
        with suppress(RedisError, Damaged):
            self.latest_commands(self._client)

    async def follow(self) -> None:
        await super().follow()
        while True:
            await asyncio.sleep(RETRY_SECONDS if self.trouble else LOOK_SECONDS)
            await asyncio.to_thread(self.look)

    def look(self) -> None:
        try:
            self._read()
        except Exception as error:  # Whatever it was, the figures must not pass for current.
            if self.trouble is None:
                expected = isinstance(error, RedisError | Damaged)
                structlog.get_logger().warning("the house cannot be read", error=str(error), exc_info=not expected)
                away = isinstance(error, RedisError) and is_away(error)
                self.trouble = (
                    f"{'Redis cannot be reached' if away else 'The house cannot be read'}, so these figures are out "
                    f"of date. They were last read at {self._read_at:%H:%M:%S UTC on %Y-%m-%d}."
                )
                self.announce()

    def _read(self) -> None:
        """Redis is first asked without the lock, so that no page waits on a server that hangs."""
        if self.trouble:
            # `backstop up` may have started again at another address.
            self._client.redis.close()
            self._client = self.connect()
            self._client.timeout = PATIENCE_SECONDS
        positions = service_positions(self._client)
        if self.trouble:
            # The server that comes back may be a replica, which lacks the last events that were read.
            source = FollowedSource(self._client)
            notices = Noticeboard(source)
            with self.lock:
                self._take(source, notices)
                self.positions, self.trouble = positions, None
                self.announce()
            structlog.get_logger().info("the house can be read again")
        # A service that begins a new edition has new events at the same position.
        elif (moved := _gist(positions) != _gist(self.positions or positions)) or not next(self._looks) % THOROUGH:
            assert isinstance(self.source, FollowedSource)
            with self.lock:
                before = self.source.revision, self.warning
                if self.source.refresh() or moved:
                    self.positions, concerned = positions, self.notices.refresh() | self.source.payers
                    is_for_all = TO_ALL in concerned or before != (self.source.revision, self.warning)
                    self.announce(None if is_for_all else concerned)
            if before[0] != self.source.revision:
                self._read_ahead()
        self._read_at = datetime.now(UTC)


def _gist(positions: dict[str, Any]) -> dict[str, Any]:
    """The details of a service's health count the seconds, which is no reason to draw every page again."""
    return positions | {"services": {name: at | {"detail": ""} for name, at in positions["services"].items()}}
