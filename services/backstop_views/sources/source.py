"""All that a view may ask of a house. Nothing here changes it."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple, Protocol

from backstop.contracts.base import Command, Event
from backstop.runtime.simulation import Simulation
from backstop_views.sources.states import States


class Stored(NamedTuple):
    """An event, with the number of the command that caused it and its business date."""

    command: int
    day: date
    event: Event


class Source(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def states(self) -> States: ...

    def events(self, service: str, kinds: Collection[str]) -> Iterator[Stored]:
        """The service's events of these types, in order, up to its state."""

    def command(self, number: int) -> Command:
        """A command that was accepted."""

    def notices(self, after: int = 0) -> Iterator[bytes]:
        """The notices whose `sequence` is higher, as on the stream."""

    def simulation(self) -> Simulation:
        """The house in memory, for what-ifs to copy."""
