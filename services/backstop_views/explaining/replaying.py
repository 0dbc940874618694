"""A service's state as it was when each of its events was decided."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import DueDateExtended, OverdueClosed, PaymentApplied, PaymentMissed
from backstop.runtime.decider import Decider
from backstop_views.sources.source import Source, Stored
from backstop_views.wiring import load_service

E = TypeVar("E", bound=Event)

# They are most of a long history, and no share depends on them.
_PAYMENTS: tuple[type[Event], ...] = (PaymentApplied, PaymentMissed, OverdueClosed, DueDateExtended)


def replay(source: Source, service: str, also: Iterable[str] = ()) -> Iterator[tuple[Any, Stored]]:
    """The events that change the state and those `also` wanted, each with the state just before it.

    The state is one object, which moves on with the loop.
    """
    decider = Decider(load_service(service))
    for stored in source.events(service, {*decider.service.changes, *also} - {kind.type for kind in _PAYMENTS}):
        yield decider.state, stored
        decider.evolve(stored.event)


def behind(
    source: Source, service: str, kind: type[E], earlier: int, wanted: Callable[[E], bool] = lambda _: True
) -> tuple[Any, int, E]:
    """The event behind a notice, with the state just before it and its command. So many `earlier` ones are alike."""
    for state, (command, _, event) in replay(source, service, [kind.type]):
        if isinstance(event, kind) and wanted(event) and (earlier := earlier - 1) < 0:
            return state, command, event
    raise LookupError(f"{service} has no event for this notice")
