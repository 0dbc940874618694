"""For a preview, the services that this edition has not finished taking over.

As in `runtime/follower.py`, each takes all that it has not yet had from upstream, in its next turn or in the handover.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import takewhile

from backstop import streams
from backstop.client import Client
from backstop.contracts.events.editions import EditionBegan
from backstop.runtime.decider import Dated, Output
from backstop.runtime.interests import EDITION_BEGAN
from backstop.runtime.records import EDITION, GENESIS, read_record
from backstop.topology import INTAKE, SERVICES, UPSTREAM
from backstop_views.deferred import Deferred


class Heirs:
    """`last` is the last command that an earlier edition numbered. A house that is settled has no `names`."""

    def __init__(self, client: Client, services: Mapping[str, Deferred]) -> None:
        self._services = services
        self.names: list[str] = []
        self.last = 0
        self._untaken: defaultdict[tuple[str, str], list[Dated]] = defaultdict(list)
        if all(service.progress.is_settled for service in services.values()):
            return
        self.last = _last_inherited(client, services[INTAKE])
        for name in SERVICES:
            progress = services[name].progress
            if progress.edition < EDITION:
                services[name].begin(EditionBegan(edition=EDITION, previous=progress.edition, read_to={}))
            if name != INTAKE and not (progress.is_settled and progress.commits):
                self.names.append(name)
                self._read_untaken(client, name)
        services[INTAKE].migrate()

    def _read_untaken(self, client: Client, name: str) -> None:
        """What was published for commands that it had already passed."""
        progress = self._services[name].progress
        for source in UPSTREAM[name]:
            stream, head = streams.events(source), self._services[source].progress.head
            entries = client.entries(stream, b"(" + progress.cursors.get(stream, GENESIS).id, head.id)
            records = takewhile(lambda r: r.number <= progress.position, (read_record(stream, e) for e in entries))
            self._keep(name, source, (record.dated() for record in records))

    def offer(self, source: str, outputs: Iterable[Output], stored_under: int | None = None) -> None:
        """Keep a service's events for those downstream. One that has passed a stored event has had it, or kept it."""
        events = [output for output in outputs if isinstance(output, Dated)]
        for name in self.names:
            has_passed = stored_under is not None and stored_under <= self._services[name].progress.position
            if source in (INTAKE, *UPSTREAM[name]) and not has_passed:
                self._keep(name, source, events)

    def take(self, name: str) -> list[Dated]:
        return [dated for source in (INTAKE, *UPSTREAM[name]) for dated in self._untaken.pop((name, source), ())]

    def _keep(self, name: str, source: str, events: Iterable[Dated]) -> None:
        takes = self._services[name].service.takes
        self._untaken[name, source] += (e for e in events if e.event.publisher == source and takes(type(e.event)))


def _last_inherited(client: Client, intake: Deferred) -> int:
    if intake.progress.edition < EDITION:
        return intake.progress.position
    stream = streams.events(INTAKE)
    records = (read_record(stream, entry) for entry in client.newest_first(stream, intake.progress.head.id, page=16))
    return next((record.number for record in records if record.type == EDITION_BEGAN), 0)
