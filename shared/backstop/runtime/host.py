"""Keeping one service running on Redis: read, decide, commit, and wait to be woken."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic
from typing import Any, TypeVar

import structlog
from redis.exceptions import AuthenticationError, ConnectionError, ReadOnlyError, TimeoutError

from backstop.runtime.settings import Settings
from backstop.runtime.snapshots import EVENTS_BETWEEN_SNAPSHOTS, write_snapshot
from backstop.runtime.store import Store
from backstop.runtime.worker import Batch, Overtaken, Worker
from backstop.service import Service

# Work starts on a wake-up. This only bounds how long a lost one, or lost data, goes unnoticed.
RECHECK_SECONDS = 2.0
# Progress that nobody waits for is committed this much later, out of the way of those who have work.
QUIET_SECONDS = 0.05
STANDBY_SECONDS = 0.5
LONGEST_BACK_OFF = 2.0

T = TypeVar("T")


class Host:
    def __init__(self, service: Service[Any], settings: Settings) -> None:
        self.service = service
        self.settings = settings
        self.worker: Worker | None = None
        self.log = structlog.get_logger().bind(service=service.name, house=settings.house)
        self._woken = asyncio.Event()
        self._snapshot_length = 0

    def wake(self) -> None:
        self._woken.set()

    async def patiently(self, attempt: Callable[[], Awaitable[T]]) -> T:
        """Retry for as long as Redis is away."""
        pause = 0.05
        while True:
            try:
                return await attempt()
            except AuthenticationError:
                raise
            except (ConnectionError, TimeoutError, ReadOnlyError) as error:
                self.log.warning("redis is away", error=str(error), retry_in=pause)
                await asyncio.sleep(pause)
                pause = min(2 * pause, LONGEST_BACK_OFF)

    async def run(self, store: Store) -> None:
        while True:
            rebuild = await self.patiently(lambda: store.rebuild(self.service))
            self.worker = rebuild.worker(self.settings.batch_size)
            self._snapshot_length = rebuild.snapshot_length
            self.log.info("started", position=self.worker.position)
            try:
                await self._follow(store, self.worker)
            except Overtaken:
                self.log.info("another copy committed first")
                await asyncio.sleep(STANDBY_SECONDS)

    async def _follow(self, store: Store, worker: Worker) -> None:
        commit_by = None
        while True:
            self._woken.clear()
            more = await self._step(store, worker)
            if batch := worker.batch():
                commit_by = commit_by or monotonic() + QUIET_SECONDS
                if worker.awaited or monotonic() >= commit_by:
                    await self._commit(store, worker, batch)
                    commit_by = None
            if not more:
                with suppress(asyncio.TimeoutError):
                    async with asyncio.timeout(commit_by - monotonic() if commit_by else RECHECK_SECONDS):
                        await self._woken.wait()

    async def _step(self, store: Store, worker: Worker) -> bool:
        asked = worker.wants()
        worker.receive(await self.patiently(lambda: store.read(asked, worker.batch_size)), asked)
        return worker.work()

    async def _commit(self, store: Store, worker: Worker, batch: Batch) -> None:
        stored = await self.patiently(lambda: store.commit(batch))
        if stored != batch.after:
            worker.check(stored)
        worker.mark_committed(batch)
        if batch.writes:
            self.log.info("committed", position=stored.position, command_ids=batch.command_ids)
        for refusal in batch.refusals:
            self.log.warning(refusal.type, command_id=refusal.id, number=refusal.number, reason=refusal.reason)
        if stored.length - self._snapshot_length >= EVENTS_BETWEEN_SNAPSHOTS:
            snapshot = write_snapshot(self.service, worker.decider.state, stored)
            await self.patiently(lambda: store.save_snapshot(self.service.name, snapshot))
            self._snapshot_length = stored.length
