"""A running house. Each service is rebuilt when it is first asked for, and from then on only follows its stream."""

from collections.abc import Collection, Iterator
from typing import cast

from backstop import streams
from backstop.client import Client
from backstop.contracts.base import Command
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.records import read_record
from backstop.runtime.simulation import Simulation
from backstop.service import HouseState
from backstop.topology import INTAKE
from backstop_views.house import catch_up, rebuild
from backstop_views.replica import Replica
from backstop_views.sources.source import Stored
from backstop_views.sources.states import States


class LiveSource:
    def __init__(self, client: Client) -> None:
        self.client, self.name = client, client.house
        self._rebuilt: dict[str, Rebuild] = {}
        self.states = States(self.state)

    def state(self, service: str) -> HouseState:
        return cast(HouseState, self._service(service).decider.state)

    def events(self, service: str, kinds: Collection[str]) -> Iterator[Stored]:
        rebuilt = self._service(service)
        for entry in self.client.entries(rebuilt.stream, end=rebuilt.head.id):
            record = read_record(rebuilt.stream, entry)
            if record.type.decode() in kinds:
                yield Stored(record.number, *record.dated())

    def command(self, number: int) -> Command:
        accepted = next(self.client.records(INTAKE, range(number, number + 1))).event()
        return cast(CommandAccepted, accepted).command

    def notices(self, after: int = 0) -> Iterator[bytes]:
        return (body for _, body in self.client.entries(streams.NOTICES, b"(%d-0" % after))

    def simulation(self) -> Simulation:
        return Replica(self.client)

    def refresh(self) -> bool:
        """Apply the events committed since the last look, and say whether there were any."""
        changed = False
        for service, rebuilt in list(self._rebuilt.items()):
            progress = self.client.progress(service)
            if progress.commits < rebuilt.progress.commits:
                # The server has been emptied, or restored from a backup.
                del self._rebuilt[service]
                changed = True
                continue
            rebuilt.progress = progress
            changed |= not rebuilt.done
            catch_up(self.client, rebuilt)
        return changed

    def forget(self) -> None:
        self._rebuilt.clear()

    def positions(self) -> dict[str, int]:
        """The last command in each state that has been read."""
        return {service: rebuilt.progress.position for service, rebuilt in self._rebuilt.items()}

    def _service(self, service: str) -> Rebuild:
        if service not in self._rebuilt:
            self._rebuilt[service] = rebuild(self.client, service)
        return self._rebuilt[service]
