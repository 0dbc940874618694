"""Where a subscriber's next notices come from. A feed offers the same ones again until it is told that they are done.

XREAD and XREADGROUP are used only to wait and to take, since the shape of their replies depends on the protocol.
"""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from redis import ResponseError

from backstop.contracts.entry import text_of
from backstop.faststream.bookmark import START, Bookmark
from backstop.subscribing import Delivery

PAGE = 100
BLOCK_MILLISECONDS = 1000
TURN_SECONDS = 0.05


@dataclass(frozen=True)
class Group:
    name: str
    consumer: str
    claim_after: float


class Feed:
    """What follows the bookmark. It writes nothing to Redis."""

    def __init__(self, redis: Any, stream: str, bookmark: Bookmark) -> None:
        self._redis, self._stream, self._bookmark = redis, stream, bookmark

    async def is_empty(self) -> bool:
        return not await self._redis.xlen(self._stream)

    async def next(self) -> list[Delivery]:
        """The bookmark is checked after the read, so that nothing is handled from a history that lacks it."""
        entries = await self._read()
        await self._bookmark.check(self._redis)
        return [Delivery(entry_id.decode(), text_of(fields)) for entry_id, fields in entries]

    async def done(self, deliveries: Sequence[Delivery]) -> None:
        await self._bookmark.move_to(deliveries[-1])

    async def _read(self) -> Any:
        after = self._bookmark.after
        return (await self._has_any(after) and await self._redis.xrange(self._stream, f"({after}", "+", PAGE)) or ()

    async def _has_any(self, after: str) -> bool:
        return bool(await self._redis.xread({self._stream: after}, 1, BLOCK_MILLISECONDS))


class GroupFeed(Feed):
    """The oldest notices that a consumer group has not acknowledged. So its consumers take turns, in order."""

    def __init__(self, redis: Any, stream: str, bookmark: Bookmark, group: Group) -> None:
        super().__init__(redis, stream, bookmark)
        self._group = group

    async def done(self, deliveries: Sequence[Delivery]) -> None:
        await super().done(deliveries)
        await self._redis.xack(self._stream, self._group.name, *(delivery.position for delivery in deliveries))

    async def _read(self) -> Any:
        group = self._group
        try:
            if pending := await self._redis.xpending_range(self._stream, group.name, "-", "+", PAGE):
                return await self._claim(pending)
            await self._redis.xreadgroup(group.name, group.consumer, {self._stream: ">"}, PAGE, BLOCK_MILLISECONDS)
        except ResponseError as error:
            if not str(error).startswith("NOGROUP"):
                raise
            await self._create()
        return ()

    async def _claim(self, pending: list[dict[str, Any]]) -> Any:
        group = self._group
        if not (free := list(takewhile(self._is_free, pending))):
            await asyncio.sleep(TURN_SECONDS)
            return ()
        # A claim resets the idle time. So of two consumers that saw the same entries, only one gets them.
        ids, idle = [entry["message_id"] for entry in free], min(entry["time_since_delivered"] for entry in free)
        claimed = await self._redis.xclaim(self._stream, group.name, group.consumer, idle, ids)
        return [entry for entry, wanted in zip(claimed, ids, strict=False) if entry[0] == wanted]

    def _is_free(self, entry: dict[str, Any]) -> bool:
        is_own = entry["consumer"] == self._group.consumer.encode()
        return bool(is_own or entry["time_since_delivered"] >= 1000 * self._group.claim_after)

    async def _create(self) -> None:
        """Only the house makes its streams, so this waits for the first notice."""
        if await self._has_any(START):
            await self._bookmark.check(self._redis)
            try:
                await self._redis.xgroup_create(self._stream, self._group.name, self._bookmark.after)
            except ResponseError as error:
                if not str(error).startswith("BUSYGROUP"):
                    raise
