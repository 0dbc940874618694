"""Intake's watch over a server's replicas. All follows from the commands, so it is enough that replicas hold those."""

from time import monotonic

from structlog.typing import FilteringBoundLogger

from backstop.runtime.store import Store
from backstop.runtime.vitals import Vitals
from backstop.topology import INTAKE

COUNT_SECONDS = 4.0

_AT_RISK = "Redis could lose data"


class Replicas:
    def __init__(self, wanted: int, store: Store, vitals: Vitals, log: FilteringBoundLogger) -> None:
        self._wanted, self._store, self._vitals, self._log = wanted, store, vitals, log
        self._count, self._count_at = 0, 0.0

    async def wait(self) -> None:
        """Until enough of them hold every command sent so far."""
        while self._wanted and (reached := await self._store.replicas_in_step(INTAKE, self._wanted)) < self._wanted:
            self._vitals.enter("blocked", f"{reached} of {self._wanted} replicas hold the latest commands")
            self._log.warning("waiting for replicas", reached=reached, wanted=self._wanted)

    async def count(self) -> None:
        """Now and then, since one may join at any time. Warn if one that is not waited for could be promoted."""
        if monotonic() < self._count_at:
            return
        before, self._count, self._count_at = self._count, await self._store.replicas(), monotonic() + COUNT_SECONDS
        if self._count == before:
            return
        risk = (
            f"{self._wanted} of its {self._count} replicas are waited for, so even a planned failover can lose "
            f"accepted commands: set BACKSTOP_WAIT_FOR_REPLICAS={self._count}"
        )
        self._vitals.warn(f"warning: {_AT_RISK}: {risk}" if self._count > self._wanted else "")
        if self._count > self._wanted:
            self._log.warning(_AT_RISK, reason=risk)
