"""A scenario, played with no server."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import cast

from backstop.contracts.base import Command
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.outcome import Outcome
from backstop.runtime.simulation import Simulation
from backstop.service import HouseState
from backstop.topology import INTAKE
from backstop_views.sources.source import Stored
from backstop_views.sources.states import States
from backstop_views.wiring import new_simulation


class PlayedSource:
    def __init__(self, name: str, commands: Iterable[bytes]) -> None:
        self.name = name
        self.outcomes: list[Outcome] = []
        self._house = new_simulation()
        self.states = States.of(self._house)
        self._events: dict[str, list[Stored]] = defaultdict(list)
        self._notices: list[bytes] = []
        for number, body in enumerate(commands, 1):
            played = self._house.send(body)
            self.outcomes.append(played.outcome)
            self._notices += played.notices
            for service in played.outputs:
                self._events[service] += [Stored(number, *dated) for dated in played.events(service)]

    def state(self, service: str) -> HouseState:
        return self.states(service)

    def events(self, service: str, kinds: Collection[str]) -> Iterator[Stored]:
        return (stored for stored in self._events[service] if stored.event.type in kinds)

    def command(self, number: int) -> Command:
        accepted = next(stored.event for stored in self._events[INTAKE] if stored.command == number)
        return cast(CommandAccepted, accepted).command

    def notices(self, after: int = 0) -> Iterator[bytes]:
        return iter(self._notices[after:])

    def simulation(self) -> Simulation:
        return self._house
