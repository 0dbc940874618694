"""Replaying under the rulebook and holidays that a house recorded, whatever this release's files say."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from backstop import streams
from backstop.contracts.base import Event
from backstop.contracts.envelope import Received
from backstop.contracts.events.house import HouseOpened
from backstop.runtime.records import Damaged, read_record
from backstop.runtime.simulation import Simulation
from backstop.service import Post, Service
from backstop.topology import INTAKE, SERVICES
from backstop_admin.audit.cut import Cut
from backstop_admin.audit.findings import Difference, Variances, contrast
from backstop_views.wiring import load_service

_STREAM = streams.events(INTAKE)


def simulation_as_opened(cut: Cut, variances: Variances) -> Simulation:
    return Simulation(services_as_opened(cut, variances))


def services_as_opened(cut: Cut, variances: Variances) -> list[Service[Any]]:
    intake = copy(load_service(INTAKE))
    (take_in,) = intake.rules[Received]

    def as_recorded(state: Any, received: Received) -> Iterator[Event | Post]:
        for output in take_in(state, received):
            yield _recorded(cut, output, variances) if type(output) is HouseOpened else output

    intake.rules = {Received: [as_recorded]}
    return [intake, *map(load_service, SERVICES[1:])]


def _recorded(cut: Cut, afresh: HouseOpened, variances: Variances) -> HouseOpened:
    """The date and the choice of rulebook still come from the command."""
    entry_id, stored = _stored_opening(cut)
    if stored is None or (stored.date, stored.rulebook.name) != (afresh.date, afresh.rulebook.name):
        return afresh
    if variance := contrast(stored.model_dump(mode="json"), afresh.model_dump(mode="json"), "data"):
        variances.note(Difference(_STREAM, entry_id, variance))
    return stored


def _stored_opening(cut: Cut) -> tuple[bytes | None, HouseOpened | None]:
    for entry_id, text in cut.texts(_STREAM):
        try:
            record = read_record(_STREAM, (entry_id, text))
            if record.type.decode() == HouseOpened.type and isinstance(event := record.event(), HouseOpened):
                return entry_id, event
        except (Damaged, KeyError, ValueError):
            # The walk along the chain reports it, with what a replay gives in its place.
            break
    return None, None
