"""Keeping one service running on Redis: read, decide, commit, and wait to be woken.

A batch is never waited for: one fsync serves all that has come, and a lone command is not delayed. A service that a
command does not concern commits its position 50 ms later, to stay out of the way of those that it does.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

import structlog
from redis import RedisError
from redis import TimeoutError as RedisTimeout

from backstop.runtime.address import Address
from backstop.runtime.connection import back_off, is_away
from backstop.runtime.deliveries import begun_streams
from backstop.runtime.durability import risks
from backstop.runtime.history import History
from backstop.runtime.records import EDITION, Damaged
from backstop.runtime.replicas import Replicas
from backstop.runtime.settings import Settings
from backstop.runtime.snapshots import LARGEST_SNAPSHOT, Schedule, write_snapshot
from backstop.runtime.store import Store
from backstop.runtime.vitals import Vitals
from backstop.runtime.worker import Batch, Overtaken, Worker
from backstop.service import Service
from backstop.topology import INTAKE, NOTIFICATIONS

# Work starts on a wake-up. This only bounds how long lost data goes unnoticed in an idle house.
RECHECK_SECONDS = 4.0
# Progress that nobody waits for is committed this much later, out of the way of those who have work.
QUIET_SECONDS = 0.05
# A service that nothing has woken for this long has time for a snapshot.
IDLE_SECONDS = 0.5


class Host:
    def __init__(self, service: Service[Any], address: Address, settings: Settings) -> None:
        self.service = service
        self.settings = settings
        self.vitals = Vitals(settings.stuck_seconds)
        self.on_commit: Callable[[Batch, float], None] = lambda batch, seconds: None
        self.log = structlog.get_logger().bind(service=service.name, house=settings.house)
        self._address = address
        self._store = Store(address, settings.house)
        self._history = History(service.name, address, settings)
        self._has_started = False
        self._woken = asyncio.Event()
        self._pauses = back_off()
        self._snapshots = Schedule()
        self._committing: Batch | None = None
        wanted = settings.wait_for_replicas
        self._replicas = Replicas(wanted, self._store, self.vitals, self.log) if service.name == INTAKE else None

    def wake(self) -> None:
        self._woken.set()

    async def run(self) -> None:
        """Run until cancelled, or until a fault that waiting cannot cure."""
        try:
            while True:
                await self._session()
        except Damaged:
            self._history.bind_any_server()
            raise
        finally:
            self._history.keep()
            await self._store.disconnect()

    async def _session(self) -> None:
        """One connection's worth of work. The next may reach another server, so nothing read is carried over."""
        try:
            await self._follow(await self._load())
        except Overtaken:
            self.log.warning("another copy or a restore has written other events, and this copy reloads")
        except RedisError as error:
            if not is_away(error) and not (self._committing and "Protocol error" in str(error)):
                raise
            pause = next(self._pauses)
            self.vitals.enter("blocked", f"Redis is away{_during(self._committing)}: {error}")
            if isinstance(error, RedisTimeout):
                self._store.allow_longer()
            self.log.warning("redis is away", error=str(error), retry_in=pause)
            await self._store.disconnect()
            await asyncio.sleep(pause)

    async def _load(self) -> Worker:
        await self._store.connect()
        server = await self._store.describe()
        for risk in () if self._has_started else risks(server):
            self.log.warning("Redis could lose data", reason=risk)
        self._has_started = True
        await self._history.check(self._store, server.get("dir"))
        rebuild = await self._store.rebuild(self.service)
        worker = rebuild.worker(self.settings.batch_size)
        self._snapshots = Schedule(rebuild.snapshot_length, rebuild.snapshot_bytes, rebuild.replayed_bytes)
        await self._store.audit(worker, thorough=True)
        if worker.name == NOTIFICATIONS:
            worker.begun = await begun_streams(worker, self._store, self._address, self.settings.house)
        self.vitals.position = worker.position
        self._enter_state(worker)
        self.log.info("started", position=worker.position, edition=EDITION)
        return worker

    async def _follow(self, worker: Worker) -> None:
        commit_by = None
        while True:
            self._woken.clear()
            asked, obstacle = worker.wants(), worker.obstacle
            worker.receive(await self._store.read(asked, worker.batch_size, worker.name), asked)
            more = worker.work()
            if batch := worker.batch():
                commit_by = commit_by or monotonic() + QUIET_SECONDS
                if worker.awaited or monotonic() >= commit_by:
                    more |= not await self._commit_in_parts(worker, batch)
                    commit_by = None
            else:
                commit_by = None
            self._note_turn(worker, obstacle)
            if self._replicas:
                await self._replicas.count()
            if not more and NOTIFICATIONS in worker.waiting_for:
                # Nothing wakes a service for notifications, since only a command that cites a notice waits for it.
                await asyncio.sleep(QUIET_SECONDS)
            elif not more and commit_by:
                await self._sleep(commit_by - monotonic())
            elif not more:
                await self._rest(worker)

    def _note_turn(self, worker: Worker, last_obstacle: str | None) -> None:
        self.vitals.position = worker.committed.position
        self.vitals.turned(worker.waiting_for)
        self._history.reached(worker.committed.position, self._store.acknowledged)
        if worker.obstacle and worker.obstacle != last_obstacle:
            self.log.error("blocked", reason=worker.obstacle)
        self._enter_state(worker)

    def _enter_state(self, worker: Worker) -> None:
        """A commit that the server cuts off every time must not leave the service healthy between its attempts."""
        if self._committing is None or self._committing.before != worker.committed:
            self._committing = None
            self.vitals.enter("blocked" if worker.obstacle else "ok", worker.obstacle or "")

    async def _rest(self, worker: Worker) -> None:
        if self._snapshots.is_due_if_idle and worker.is_level:
            if not await self._sleep(IDLE_SECONDS):
                await self._snapshot(worker)
        elif not await self._sleep(RECHECK_SECONDS):
            await self._store.audit(worker)
            self._store.allow_usual()
            self._pauses = back_off()

    async def _sleep(self, seconds: float) -> bool:
        """True if it was woken."""
        try:
            async with asyncio.timeout(seconds):
                return await self._woken.wait()
        except TimeoutError:
            return False

    async def _commit_in_parts(self, worker: Worker, batch: Batch | None) -> bool:
        """False if another copy committed first."""
        started = monotonic()
        if self._replicas:
            await self._replicas.wait()
        while batch:
            if not await self._commit(worker, batch, started):
                return False
            batch, started = worker.batch() if batch.after.ahead.writes else None, monotonic()
        if self._snapshots.is_due(worker.committed.length):
            await self._snapshot(worker)
        return True

    async def _commit(self, worker: Worker, batch: Batch, started: float) -> bool:
        self._committing = batch
        stored, self._committing = await self._store.commit(worker, batch), None
        if stored is not None:
            worker.check(stored)
            return False
        self._history.reached(batch.after.position, self._store.acknowledged)
        worker.mark_committed(batch)
        self._pauses = back_off()
        self.vitals.turned([])
        self._snapshots.add(batch.event_bytes, in_bulk=bool(batch.bulk))
        if batch.after.is_settled and not batch.before.is_settled:
            self.log.info("handed over", position=batch.after.position, edition=EDITION)
        self.on_commit(batch, monotonic() - started)
        if batch.writes and not batch.after.ahead.writes:
            self.log.info("committed", position=batch.after.position, command_ids=batch.command_ids)
        for refusal in batch.refusals:
            self.log.warning(refusal.type, command_id=refusal.id, number=refusal.number, reason=refusal.reason)
        return True

    async def _snapshot(self, worker: Worker) -> None:
        started = monotonic()
        snapshot = write_snapshot(self.service, worker.decider.state, worker.committed)
        if len(snapshot) <= LARGEST_SNAPSHOT:
            await self._store.save_snapshot(self.service.name, snapshot)
        else:
            self.log.warning("the state is too large for a snapshot, so a start is slow", bytes=len(snapshot))
        self._snapshots.taken(worker.committed.length, len(snapshot), monotonic() - started)


def _during(batch: Batch | None) -> str:
    if batch is None or not batch.writes:
        return ""
    largest = max(len(write.body) for write in batch.writes)
    return f", or cut off the commit of command {batch.writes[0].command}, with entries of up to {largest:,} bytes"
