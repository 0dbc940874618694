"""Keeping one service running on Redis: read, decide, commit, and wait to be woken."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

import structlog
from redis import RedisError

from backstop.runtime.address import Address
from backstop.runtime.connection import back_off, is_away
from backstop.runtime.durability import risks
from backstop.runtime.records import EDITION, Damaged
from backstop.runtime.settings import Settings
from backstop.runtime.snapshots import EVENTS_BETWEEN_SNAPSHOTS, write_snapshot
from backstop.runtime.store import Store
from backstop.runtime.vitals import Vitals
from backstop.runtime.witness import Witness
from backstop.runtime.worker import Batch, Overtaken, Worker
from backstop.service import Service
from backstop.topology import INTAKE, NOTIFICATIONS

# Work starts on a wake-up. This only bounds how long lost data goes unnoticed in an idle house.
RECHECK_SECONDS = 4.0
# Progress that nobody waits for is committed this much later, out of the way of those who have work.
QUIET_SECONDS = 0.05


class Host:
    def __init__(self, service: Service[Any], address: Address, settings: Settings) -> None:
        self.service = service
        self.settings = settings
        self.vitals = Vitals(settings.stuck_seconds)
        self.on_commit: Callable[[Batch, float], None] = lambda batch, seconds: None
        self.log = structlog.get_logger().bind(service=service.name, house=settings.house)
        self._address = address
        self._store = Store(address, settings.house)
        self._witness = Witness(service.name, address, settings)
        self._server: dict[str, Any] | None = None
        self._woken = asyncio.Event()
        self._pauses = back_off()
        self._snapshot_length = 0

    def wake(self) -> None:
        self._woken.set()

    async def run(self) -> None:
        """Run until cancelled, or until a fault that waiting cannot cure."""
        try:
            while True:
                await self._session()
        except Damaged:
            # Whatever now answers at this address is held to the history, throwaway or not.
            self._server = None
            raise
        finally:
            self._testify()
            await self._store.disconnect()

    async def _session(self) -> None:
        """One connection's worth of work. The next may reach another server, so nothing read is carried over."""
        try:
            await self._follow(await self._load())
        except Overtaken:
            self.log.warning("another copy or a restore has written other events, and this copy reloads")
        except RedisError as error:
            if not is_away(error):
                raise
            pause = next(self._pauses)
            self.vitals.enter("blocked", f"Redis is away: {error}")
            self.log.warning("redis is away", error=str(error), retry_in=pause)
            await self._store.disconnect()
            await asyncio.sleep(pause)

    async def _load(self) -> Worker:
        await self._store.connect()
        server = await self._store.describe()
        if self._server is None:
            for risk in risks(server):
                self.log.warning("Redis could lose data", reason=risk)
        known = self.vitals.position or self._witness.recall(server.get("dir"))
        self._server = server
        if known and not (await self._store.progress(INTAKE)).commits:
            raise Damaged(
                f"Redis has come back empty: house {self.settings.house} had reached command {known} or later on "
                f"{self._address.name}. Restore its data, or delete {self._witness.folder} to start afresh"
            )
        rebuild = await self._store.rebuild(self.service)
        worker, self._snapshot_length = rebuild.worker(self.settings.batch_size), rebuild.snapshot_length
        await self._store.audit(worker, thorough=True)
        if worker.position < known:
            self._rolled_back(known, worker.position)
        self.vitals.position = worker.position
        self._testify()
        self.vitals.enter("ok")
        self.log.info("started", position=worker.position, edition=EDITION)
        return worker

    def _rolled_back(self, known: int, position: int) -> None:
        """A failover may lose the latest writes, and a restore goes back on purpose. A lone server has no excuse."""
        if self.vitals.position and not self._address.fails_over:
            raise Damaged(f"Redis has lost commits: command {known} was finished, and the server now says {position}")
        self.log.error("Redis has gone back, and the service goes on from there", was=known, position=position)

    def _testify(self) -> None:
        if self.vitals.position:
            self._witness.note(self.vitals.position, (self._server or {}).get("dir"))

    async def _follow(self, worker: Worker) -> None:
        commit_by = None
        while True:
            self._woken.clear()
            asked = worker.wants()
            worker.receive(await self._store.read(asked, worker.batch_size), asked)
            more = worker.work()
            if batch := worker.batch():
                commit_by = commit_by or monotonic() + QUIET_SECONDS
                if worker.awaited or monotonic() >= commit_by:
                    more |= not await self._commit(worker, batch)
                    commit_by = None
            else:
                commit_by = None
            self._note_turn(worker)
            if not more and NOTIFICATIONS in worker.waiting_for:
                # Nothing wakes a service for notifications, since only a command that cites a notice waits for it.
                await asyncio.sleep(QUIET_SECONDS)
            elif not more and not await self._sleep(commit_by) and commit_by is None:
                await self._store.audit(worker)
                self._pauses = back_off()

    def _note_turn(self, worker: Worker) -> None:
        is_first = worker.committed.position and not self.vitals.position
        self.vitals.position = worker.committed.position
        self.vitals.turned(worker.waiting_for)
        if is_first:
            self._testify()

    async def _sleep(self, until: float | None) -> bool:
        """True if it was woken."""
        try:
            async with asyncio.timeout(until - monotonic() if until else RECHECK_SECONDS):
                return await self._woken.wait()
        except TimeoutError:
            return False

    async def _commit(self, worker: Worker, batch: Batch) -> bool:
        """False if another copy committed first."""
        started = monotonic()
        if self.settings.wait_for_replicas and self.service.name == INTAKE:
            await self._replicate(self.settings.wait_for_replicas)
        if (stored := await self._store.commit(worker, batch)) is not None:
            worker.check(stored)
            return False
        worker.mark_committed(batch)
        self._pauses = back_off()
        if batch.after.is_settled and not batch.before.is_settled:
            self.log.info("handed over", position=batch.after.position, edition=EDITION)
        self.on_commit(batch, monotonic() - started)
        if batch.writes:
            self.log.info("committed", position=batch.after.position, command_ids=batch.command_ids)
        for refusal in batch.refusals:
            self.log.warning(refusal.type, command_id=refusal.id, number=refusal.number, reason=refusal.reason)
        if batch.after.length - self._snapshot_length >= EVENTS_BETWEEN_SNAPSHOTS:
            snapshot = write_snapshot(self.service, worker.decider.state, batch.after)
            await self._store.save_snapshot(self.service.name, snapshot)
            self._snapshot_length = batch.after.length
        return True

    async def _replicate(self, wanted: int) -> None:
        """Every outcome and notice follows from the commands, so it is enough that replicas hold those."""
        while (reached := await self._store.replicas_in_step(self.service.name, wanted)) < wanted:
            self.vitals.enter("blocked", f"{reached} of {wanted} replicas hold the latest commands")
            self.log.warning("waiting for replicas", reached=reached, wanted=wanted)
        self.vitals.enter("ok")
