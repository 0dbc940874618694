"""A service of a running house whose state is built only if a preview turns out to need it.

Margin's holds every position, and takes longer to build than all the rest. Most commands have no need of it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from backstop.client import Client
from backstop.contracts.base import Command, Event
from backstop.contracts.events.house import CommandAccepted
from backstop.runtime.decider import Dated, Decider, Output
from backstop.runtime.store import progress_of, rebuild_from
from backstop.topology import NOTIFICATIONS
from backstop_views.house import catch_up, last_commit
from backstop_views.wiring import load_service


class Deferred(Decider[Any]):
    """Its last commit is read at once. A turn that nobody else could see waits until its state is asked for."""

    def __init__(self, client: Client, name: str) -> None:
        self.service, self.migration = load_service(name), None
        self._client, self._commit = client, last_commit(client, name)
        self._turns: list[tuple[type[Command], Sequence[Event], list[Dated]]] = []
        if isinstance(self._commit[0], Exception) or not progress_of(self._commit[0]).is_settled:
            self._build()
        self.progress = progress_of(self._commit[0])

    @cached_property
    def state(self) -> Any:
        return self._build()

    def _build(self) -> Any:
        rebuilt = rebuild_from(self.service, self._commit)
        catch_up(self._client, rebuilt)
        for turn in self._turns:
            rebuilt.decider.turn(*turn, None)
        self.state, self.migration = rebuilt.decider.state, rebuilt.decider.migration
        return self.state

    def turn(
        self,
        command: type[Command],
        feedback: Sequence[Event],
        upstream: Iterable[Dated],
        accepted: CommandAccepted | None,
    ) -> list[Output]:
        if "state" in vars(self) or self.service.name in (*command.publishers, NOTIFICATIONS):
            return super().turn(command, feedback, upstream, accepted)
        self._turns.append((command, feedback, list(upstream)))
        return []


class LazyStates(Mapping[str, Any]):
    def __init__(self, deciders: Mapping[str, Decider[Any]]) -> None:
        self._deciders = deciders

    def __getitem__(self, service: str) -> Any:
        return self._deciders[service].state

    def __iter__(self) -> Iterator[str]:
        return iter(self._deciders)

    def __len__(self) -> int:
        return len(self._deciders)

    def __or__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **other}
