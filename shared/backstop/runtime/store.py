"""A service's reads and commits on Redis."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from redis.asyncio import Redis

from backstop import streams
from backstop.runtime.progress import Progress
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import Damaged, Entry
from backstop.runtime.worker import Batch, Reply
from backstop.service import Service

PAGE = 5000

_COMMIT = (files("backstop.runtime") / "commit.lua").read_text()


def entries_of(reply: Any) -> list[Entry]:
    """A missing `json` field is left as None, for intake to report."""
    return [(entry_id, fields.get(streams.FIELD)) for entry_id, fields in reply]


def progress_of(reply: Any) -> Progress:
    return Progress.read(entries_of(reply)[0][1] if reply else b"")


class Store:
    def __init__(self, redis: Redis, house: str) -> None:
        self._redis = redis
        self._prefix = streams.key(house, "")
        self._commit = redis.register_script(_COMMIT)

    async def progress(self, service: str) -> Progress:
        return progress_of(await self._redis.xrevrange(self._prefix + streams.progress(service), count=1))

    async def rebuild(self, service: Service[Any]) -> Rebuild:
        events = self._prefix + streams.events(service.name)
        async with self._redis.pipeline(transaction=True) as reads:
            reads.xrevrange(self._prefix + streams.progress(service.name), count=1)
            reads.xlen(events)
            reads.get(self._prefix + streams.snapshot(service.name))
            last, length, snapshot = await reads.execute()
        progress = progress_of(last)
        rebuild = Rebuild(service, progress, length, snapshot)
        while not rebuild.done:
            page = await self._redis.xrange(events, b"(" + rebuild.head.id, progress.head.id, PAGE)
            rebuild.replay(entries_of(page))
        return rebuild

    async def read(self, after: Mapping[str, bytes], count: int) -> Reply:
        reply: Any = await self._redis.xread({self._prefix + name: id for name, id in after.items()}, count)
        return {key.decode().removeprefix(self._prefix): entries_of(entries) for key, entries in reply}

    async def commit(self, batch: Batch) -> Progress:
        """The stored progress: the batch's own if this or an earlier try committed it."""
        places = {streams.progress(batch.service): b" 1", streams.events(batch.service): b" 2"}
        lines = []
        for names, entry_id, body in batch.writes:
            lines.append(entry_id)
            for name in names:
                lines.append(places.get(name) or places.setdefault(name, b" %d" % (len(places) + 1)))
            lines += (b"\n", body, b"\n")
        before, after = batch.before.written(batch.service), batch.after.written(batch.service)
        result, detail = await self._commit(
            [self._prefix + name for name in places],
            [before, after, f"{batch.after.commits}-0", batch.before.length, b"".join(lines)],
        )
        if result == b"damaged":
            raise Damaged(detail.decode())
        return batch.after if result == b"done" else Progress.read(detail)

    async def save_snapshot(self, service: str, snapshot: bytes) -> None:
        await self._redis.set(self._prefix + streams.snapshot(service), snapshot)
