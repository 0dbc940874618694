"""Holding a server to the commands that a service has finished on it."""

from time import monotonic

import structlog

from backstop.runtime.address import Address
from backstop.runtime.records import Damaged
from backstop.runtime.settings import Settings
from backstop.runtime.store import Store
from backstop.runtime.witness import Witness
from backstop.topology import INTAKE

DURABLE_NOTE_SECONDS = 4.0


class History:
    def __init__(self, service: str, address: Address, settings: Settings) -> None:
        self._service, self._address, self._house = service, address, settings.house
        self._witness = Witness(service, address, settings)
        self._log = structlog.get_logger().bind(service=service, house=settings.house)
        self._server_dir: str | None = None
        self._latest = self._durable = (0, 0)
        self._durable_at = 0.0

    async def check(self, store: Store, server_dir: str | None) -> None:
        """A failover may lose the latest writes. A lone server may go back only if an operator has since said so."""
        # No service passes intake, so it answers for what any of them has finished.
        of_all = self._service == INTAKE and not self._address.fails_over
        notes = [self._latest] if self._latest[0] else self._witness.notes(server_dir, of_all)
        self._server_dir = server_dir
        position, is_empty = (await store.progress(self._service)).position, not (await store.progress(INTAKE)).commits
        await store.read_acknowledged()
        acknowledged = store.acknowledged
        known = max((noted for noted, then in notes if then >= acknowledged), default=0)
        if known and is_empty:
            raise Damaged(
                f"Redis has come back empty: house {self._house} had reached command {known} or later on "
                f"{self._address.name}. Restore its data, or delete {self._witness.folder} to start afresh"
            )
        if position < known and not self._address.fails_over:
            raise Damaged(
                f"Redis has lost commits, and has come back with older data: command {known} was finished, and the "
                f"server now says {position}. Restore the newer data, or run `backstop repair --accept-loss`"
            )
        was = self._latest[0] or self._witness.recall(server_dir)
        if position < was:
            self._log.error("Redis has gone back, and the service goes on from there", was=was, position=position)
        if position or was:
            self._latest = position, acknowledged
            self.keep()

    def reached(self, position: int, acknowledged: int) -> None:
        """At once after each commit, since what it has issued may be acted on."""
        if position and (position, acknowledged) != self._latest:
            self._latest = position, acknowledged
            self._witness.note(position, self._server_dir, acknowledged, durably=False)
        if monotonic() - self._durable_at >= DURABLE_NOTE_SECONDS:
            self.keep()

    def keep(self) -> None:
        if self._latest != self._durable:
            self._witness.note(self._latest[0], self._server_dir, self._latest[1])
            self._durable, self._durable_at = self._latest, monotonic()

    def bind_any_server(self) -> None:
        """After damage. Whatever now answers at this address is held to the history, throwaway or not."""
        if self._latest[0]:
            self._witness.note(self._latest[0], None, self._latest[1])
            self._durable = self._latest
