"""A running house for a reader that stays. What it has read is kept, so it can still be asked while Redis is away."""

from collections.abc import Collection, Iterator

from backstop.client import Client
from backstop.contracts.base import Event
from backstop.contracts.events.allocation import PaymentApplied
from backstop.contracts.events.cclf import EstimatesIssued
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import GENESIS, Damaged, read_record
from backstop.topology import ALLOCATION, CCLF, CONTRIBUTION, INTAKE, MEMBERSHIP, NOTIFICATIONS, SERVICES
from backstop_views.sources.live import LiveSource
from backstop_views.sources.source import Stored

# Ledgers and derivations go through the events of these again and again.
KEPT = (MEMBERSHIP, CONTRIBUTION, ALLOCATION, NOTIFICATIONS)
# Of the others they need only these, which leave no trace in a state.
_ALSO_KEPT = {CCLF: frozenset([EstimatesIssued.type])}
_NOT_KEPT = [service for service in SERVICES if service not in (*KEPT, INTAKE)]


class _History:
    def __init__(self, rebuilt: Rebuild, only: frozenset[str] | None) -> None:
        self.rebuilt, self._only, self._head = rebuilt, only, GENESIS
        self._events: list[tuple[str, Stored]] = []
        self._selections: dict[frozenset[str], tuple[int, list[Stored]]] = {}

    def catch_up(self, client: Client) -> list[Event]:
        """The new events."""
        stream, head, before = self.rebuilt.stream, self.rebuilt.head, len(self._events)
        if head != self._head:
            records = (read_record(stream, entry) for entry in client.entries(stream, b"(" + self._head.id, head.id))
            kept = (record for record in records if self._only is None or record.type.decode() in self._only)
            self._events += [(record.type.decode(), Stored(record.number, *record.dated())) for record in kept]
            self._head = head
        return [stored.event for _, stored in self._events[before:]]

    def of(self, kinds: frozenset[str]) -> list[Stored]:
        seen, found = self._selections.get(kinds, (0, []))
        found += (stored for kind, stored in self._events[seen:] if kind in kinds)
        self._selections[kinds] = len(self._events), found
        return found


class FollowedSource(LiveSource):
    """Once `refresh` has failed it can still be read, but only a new one can be trusted to follow the house.

    Most commands are payments, which change no other member's figures and no share of a loss. `payers` are those whose
    payments the last `refresh` brought, and `revision` goes up when one brings anything else.
    """

    def __init__(self, client: Client) -> None:
        super().__init__(client)
        self._notices: list[bytes] = []
        self.payers: set[str] = set()
        self.revision = 0
        self._histories = {service: _History(self._service(service), _ALSO_KEPT.get(service)) for service in SERVICES}
        self.refresh()

    def events(self, service: str, kinds: Collection[str]) -> Iterator[Stored]:
        if service not in KEPT and not _ALSO_KEPT.get(service, frozenset()).issuperset(kinds):
            return super().events(service, kinds)
        return iter(self._histories[service].of(frozenset(kinds)))

    def notices(self, after: int = 0) -> Iterator[bytes]:
        return iter(self._notices[after:])

    def refresh(self) -> bool:
        # Notices are read first and kept last, so that none is seen before the events that explain it.
        issued = list(super().notices(len(self._notices)))
        heads = [self._service(service).head for service in _NOT_KEPT]
        changed, decided = super().refresh(), []
        for service, history in self._histories.items():
            if self._service(service) is not history.rebuilt:
                raise Damaged(f"{service} has gone back to an earlier command")
            if service in KEPT:
                events = history.catch_up(self.client)
                decided += events if service != NOTIFICATIONS else []
            elif service in _ALSO_KEPT:
                history.catch_up(self.client)
        self.payers = {event.member for event in decided if type(event) is PaymentApplied}
        only_payments = all(type(event) is PaymentApplied for event in decided)
        self.revision += not only_payments or heads != [self._service(service).head for service in _NOT_KEPT]
        self._notices += issued
        return changed or bool(issued)
