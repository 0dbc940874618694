"""A service's reads and commits on Redis."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from importlib.resources import files
from typing import Any, cast

from redis.exceptions import ConnectionError, RedisError, ResponseError

from backstop import streams
from backstop.contracts.entry import body_of, fields_of
from backstop.runtime.address import Address
from backstop.runtime.connection import connect_async
from backstop.runtime.durability import count_replicas, describe_server
from backstop.runtime.health import BARRIER
from backstop.runtime.pages import PAGE as PAGE
from backstop.runtime.pages import naming_wrong_types
from backstop.runtime.progress import Progress
from backstop.runtime.reads import Reads
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import Damaged, Entry, Link
from backstop.runtime.worker import Batch, Reply, Worker
from backstop.service import Service
from backstop.topology import INTAKE

REPLICA_MILLISECONDS = 2000
# A smaller event gains too little from being packed.
LEAST_PACKED = 1000
# Events this large are rare, and such as a loss report's, whose notices are being waited for.
PACKED_QUICKLY = 100_000
# A request that is given up is allowed twice as long each time, up to 16 minutes, so a slow link only delays.
MOST_PATIENCE = 32

_COMMIT = (files("backstop.runtime") / "commit.lua").read_text()


def entries_of(reply: Any) -> list[Entry]:
    """A missing `json` field is left as None, for intake to report."""
    return cast(list[Entry], [(entry_id, body_of(fields)) for entry_id, fields in reply])


def progress_of(reply: Any) -> Progress:
    return Progress.read(entries_of(reply)[0][1] if reply else b"")


def rebuild_from(service: Service[Any], replies: list[Any]) -> Rebuild:
    """From one instant's progress, length of events and snapshot. A key that holds no snapshot is like none."""
    for name, reply in zip((streams.progress, streams.events), replies[:2], strict=True):
        with naming_wrong_types(name(service.name)):
            if isinstance(reply, Exception):
                raise reply
    last, length, snapshot = replies
    return Rebuild(service, progress_of(last), length, snapshot if isinstance(snapshot, bytes) else None)


def _time_of(acknowledgement: bytes | None) -> int:
    return int(acknowledgement) if acknowledgement and acknowledgement.isdigit() else 0


class Store:
    """It uses one connection, and never reconnects unasked: what was read from one server must not be committed
    to another that took its place and knows less.

    `acknowledged` is when an operator last accepted a loss, as that stood at the last commit or audit.
    """

    def __init__(self, address: Address, house: str) -> None:
        self._redis = connect_async(address, redis_connect_func=self._on_connect)
        self._prefix, self._acknowledged_key = streams.key(house, ""), streams.acknowledged(house)
        self._reads = Reads(self._redis, self._prefix)
        self._commit = self._redis.register_script(_COMMIT)
        self._connected = False
        self._timeout = self._redis.connection_pool.connection_kwargs["socket_timeout"]
        self._patience = 1
        self.acknowledged = 0

    async def _on_connect(self, connection: Any) -> None:
        if self._connected:
            raise ConnectionError("the connection was cut")
        self._connection, connection.socket_timeout = connection, self._timeout
        await connection.on_connect()

    async def connect(self) -> None:
        self._connected = False
        await self.progress(INTAKE)  # A cluster redirects only a command that has a key.
        self._connected, self._connection.socket_timeout = True, self._timeout * self._patience

    async def disconnect(self) -> None:
        with suppress(RedisError):
            await self._redis.connection_pool.disconnect()

    def allow_longer(self) -> None:
        """After a timeout. It covers a whole reply, and one large entry on a slow link must get through in the end."""
        if self._connected:
            self._patience = min(2 * self._patience, MOST_PATIENCE)

    def allow_usual(self) -> None:
        self._patience, self._connection.socket_timeout = 1, self._timeout

    async def describe(self) -> dict[str, Any]:
        return await describe_server(self._redis)

    async def replicas(self) -> int:
        return await count_replicas(self._redis)

    async def progress(self, service: str) -> Progress:
        key = self._prefix + streams.progress(service)
        with naming_wrong_types(key):
            return progress_of(await self._redis.xrevrange(key, count=1))

    async def read_acknowledged(self) -> None:
        """If it cannot be read, no loss counts as accepted."""
        self.acknowledged = 0
        with suppress(ResponseError):
            self.acknowledged = _time_of(await self._redis.get(self._acknowledged_key))

    async def holding_entries(self, names: Collection[str]) -> set[str]:
        async with self._redis.pipeline(transaction=False) as reads:
            for name in names:
                reads.xlen(self._prefix + name)
            lengths = dict(zip(names, await reads.execute(raise_on_error=False), strict=True))
        for name, length in lengths.items():
            with naming_wrong_types(self._prefix + name):
                if isinstance(length, ResponseError):
                    raise length
        return {name for name, length in lengths.items() if length}

    async def rebuild(self, service: Service[Any]) -> Rebuild:
        async with self._redis.pipeline(transaction=True) as reads:
            reads.xrevrange(self._prefix + streams.progress(service.name), count=1)
            reads.xlen(self._prefix + streams.events(service.name))
            reads.get(self._prefix + streams.snapshot(service.name))
            rebuild = rebuild_from(service, await reads.execute(raise_on_error=False))
        while not rebuild.done:
            after = b"(" + rebuild.head.id
            rebuild.replay(await self._reads.page(rebuild.stream, after, rebuild.progress.head.id, PAGE))
        return rebuild

    async def read(self, after: Mapping[str, bytes], count: int, owner: str | None = None) -> Reply:
        """The events that refer to the `owner`'s bulk commands come with those."""
        return await self._reads.after(after, count, owner)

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
        events, committed = streams.events(worker.name), worker.committed
        places: dict[str, list[int]] = {streams.progress(worker.name): [], events: []}
        entries: list[bytes] = []
        other_fields: dict[int, list[str]] = {}
        bulk = batch.bulk if batch else ()
        for names, entry_id, body, command in batch.writes if batch else ():
            for name in names:
                places.setdefault(name, []).append(len(entries) + 2)
            if command in bulk and names[0] == events:
                (field, body), *others = fields_of(body, len(body) >= LEAST_PACKED, len(body) >= PACKED_QUICKLY).items()
                other_fields[len(entries) + 2] = [field.decode(), *(part.decode() for each in others for part in each)]
            entries += entry_id, body
        plan = {
            "before": committed.written(worker.name).decode(),
            "events": committed.length + committed.ahead.events,
            "least_lengths": {self._prefix + name: length for name, length in worker.least_lengths().items()},
            "begun": [] if batch else [self._prefix + name for name in worker.begun],
            "have_begun": [name in worker.begun for name in places],
            "untrimmed": streams.NOTICES in places,
            "commands": self._prefix + streams.COMMANDS,
            "acknowledged": self._acknowledged_key,
            "last_command": last_command.id.decode() if last_command and last_command.number else "",
            "after": batch.after.written(worker.name).decode() if batch else "",
            "after_id": f"{committed.commits + 1}-0",
            "entries": list(places.values()),
            "fields": other_fields,
        }
        result, detail = await self._commit([self._prefix + name for name in places], [json.dumps(plan), *entries])
        if result == b"damaged":
            raise Damaged(detail.decode())
        if result != b"done":
            return Progress.read(detail)
        self.acknowledged = max(self.acknowledged, _time_of(detail))
        return None

    async def replicas_in_step(self, service: str, wanted: int) -> int:
        """How many replicas hold all that was written so far. WAIT covers only up to the caller's own last write."""
        key = self._prefix + streams.health(service)
        with naming_wrong_types(key):
            await self._redis.hset(key, BARRIER, "")
        return int(await self._redis.wait(wanted, REPLICA_MILLISECONDS))

    async def save_snapshot(self, service: str, snapshot: bytes) -> None:
        await self._redis.set(self._prefix + streams.snapshot(service), snapshot)
