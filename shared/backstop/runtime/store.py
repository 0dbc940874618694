"""A service's reads and commits on Redis."""

import json
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from typing import Any, cast

from redis.exceptions import ConnectionError, RedisError

from backstop import streams
from backstop.contracts.entry import body_of
from backstop.runtime.address import Address
from backstop.runtime.connection import connect_async
from backstop.runtime.durability import describe_server
from backstop.runtime.health import BARRIER
from backstop.runtime.progress import Progress
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import Damaged, Entry, Link
from backstop.runtime.worker import Batch, Reply, Worker
from backstop.service import Service
from backstop.topology import INTAKE

PAGE = 5000
REPLICA_MILLISECONDS = 2000

_ONE_FIELD = [streams.FIELD]
_COMMIT = (files("backstop.runtime") / "commit.lua").read_text()


def entries_of(reply: Any) -> list[Entry]:
    """A missing `json` field is left as None, for intake to report."""
    return cast(list[Entry], [(entry_id, body_of(fields)) for entry_id, fields in reply])


def progress_of(reply: Any) -> Progress:
    return Progress.read(entries_of(reply)[0][1] if reply else b"")


def _entries_read(reply: Any, **_: object) -> dict[bytes, list[Entry]]:
    """XREAD's reply in either protocol. redis-py's own parser builds a dictionary for every entry."""
    return {
        key: [(id, fields[1] if fields[:-1] == _ONE_FIELD else _body(fields)) for id, fields in entries]
        for key, entries in dict(reply or ()).items()
    }


def _body(fields: list[bytes]) -> Any:
    return body_of(dict(zip(fields[::2], fields[1::2], strict=True)))


class Store:
    """It uses one connection, and never reconnects unasked: what was read from one server must not be committed
    to another that took its place and knows less."""

    def __init__(self, address: Address, house: str) -> None:
        self._redis = connect_async(address, redis_connect_func=self._on_connect)
        self._redis.set_response_callback("XREAD", _entries_read)
        self._prefix = streams.key(house, "")
        self._commit = self._redis.register_script(_COMMIT)
        self._connected = False

    async def _on_connect(self, connection: Any) -> None:
        if self._connected:
            raise ConnectionError("the connection was cut")
        await connection.on_connect()

    async def connect(self) -> None:
        self._connected = False
        await self.progress(INTAKE)  # A cluster redirects only a command that has a key.
        self._connected = True

    async def disconnect(self) -> None:
        with suppress(RedisError):
            await self._redis.connection_pool.disconnect()

    async def describe(self) -> dict[str, Any]:
        return await describe_server(self._redis)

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
        keys = [self._prefix + name for name in after]
        reply = await self._redis.execute_command("XREAD", "COUNT", count, "STREAMS", *keys, *after.values())
        return {key.decode().removeprefix(self._prefix): entries for key, entries in reply.items()}

    async def commit(self, worker: Worker, batch: Batch) -> Progress | None:
        """None if it is committed. Otherwise nothing is written, and this is the progress found instead."""
        return await self._run(worker, batch, batch.after.cursors.get(streams.COMMANDS))

    async def audit(self, worker: Worker, thorough: bool = False) -> None:
        """Make the checks of a commit, with nothing to write. Only a `thorough` one touches the last command."""
        last_command = worker.committed.cursors.get(streams.COMMANDS) if thorough else None
        if (stored := await self._run(worker, None, last_command)) is not None:
            worker.check(stored)

    async def _run(self, worker: Worker, batch: Batch | None, last_command: Link | None) -> Progress | None:
        """An entry is sent once, however many streams it goes to. Each stream lists its entries' places in ARGV."""
        places: dict[str, list[int]] = {streams.progress(worker.name): [], streams.events(worker.name): []}
        entries: list[bytes] = []
        for names, entry_id, body, _ in batch.writes if batch else ():
            for name in names:
                places.setdefault(name, []).append(len(entries) + 2)
            entries += entry_id, body
        plan = {
            "before": worker.committed.written(worker.name).decode(),
            "events": worker.committed.length,
            "least_lengths": {self._prefix + name: length for name, length in worker.least_lengths().items()},
            "untrimmed": streams.NOTICES in places,
            "commands": self._prefix + streams.COMMANDS,
            "last_command": last_command.id.decode() if last_command else "",
            "after": batch.after.written(worker.name).decode() if batch else "",
            "after_id": f"{worker.committed.commits + 1}-0",
            "entries": list(places.values()),
        }
        result, detail = await self._commit([self._prefix + name for name in places], [json.dumps(plan), *entries])
        if result == b"damaged":
            raise Damaged(detail.decode())
        return None if result == b"done" else Progress.read(detail)

    async def replicas_in_step(self, service: str, wanted: int) -> int:
        """How many replicas hold all that was written so far. WAIT covers only up to the caller's own last write."""
        await self._redis.hset(self._prefix + streams.health(service), BARRIER, "")
        return int(await self._redis.wait(wanted, REPLICA_MILLISECONDS))

    async def save_snapshot(self, service: str, snapshot: bytes) -> None:
        await self._redis.set(self._prefix + streams.snapshot(service), snapshot)
