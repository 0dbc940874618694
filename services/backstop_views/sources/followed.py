"""A running house for a reader that stays. What it has read is kept, so it can still be asked while Redis is away."""

from collections.abc import Collection, Iterator

from backstop.client import Client
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import GENESIS, Damaged, read_record
from backstop.topology import ALLOCATION, CONTRIBUTION, MEMBERSHIP, NOTIFICATIONS, SERVICES
from backstop_views.sources.live import LiveSource
from backstop_views.sources.source import Stored

# Ledgers and derivations go through the events of these again and again.
KEPT = (MEMBERSHIP, CONTRIBUTION, ALLOCATION, NOTIFICATIONS)


class _History:
    def __init__(self, rebuilt: Rebuild) -> None:
        self.rebuilt, self._head = rebuilt, GENESIS
        self._events: list[tuple[str, Stored]] = []
        self._selections: dict[frozenset[str], tuple[int, list[Stored]]] = {}

    def catch_up(self, client: Client) -> None:
        stream, head = self.rebuilt.stream, self.rebuilt.head
        if head != self._head:
            records = (read_record(stream, entry) for entry in client.entries(stream, b"(" + self._head.id, head.id))
            self._events += [(record.type.decode(), Stored(record.number, *record.dated())) for record in records]
            self._head = head

    def of(self, kinds: frozenset[str]) -> list[Stored]:
        seen, found = self._selections.get(kinds, (0, []))
        found += (stored for kind, stored in self._events[seen:] if kind in kinds)
        self._selections[kinds] = len(self._events), found
        return found


class FollowedSource(LiveSource):
    """Once `refresh` has failed it can still be read, but only a new one can be trusted to follow the house."""

    def __init__(self, client: Client) -> None:
        super().__init__(client)
        self._notices: list[bytes] = []
        self._histories = {service: _History(self._service(service)) for service in SERVICES}
        self.refresh()

    def events(self, service: str, kinds: Collection[str]) -> Iterator[Stored]:
        if service not in KEPT:
            return super().events(service, kinds)
        return iter(self._histories[service].of(frozenset(kinds)))

    def notices(self, after: int = 0) -> Iterator[bytes]:
        return iter(self._notices[after:])

    def refresh(self) -> bool:
        # Notices are read first and kept last, so that none is seen before the events that explain it.
        issued = list(super().notices(len(self._notices)))
        changed = super().refresh()
        for service, history in self._histories.items():
            if self._service(service) is not history.rebuilt:
                raise Damaged(f"{service} has gone back to an earlier command")
            if service in KEPT:
                history.catch_up(self.client)
        self._notices += issued
        return changed or bool(issued)
