"""A copy of the services that decide who pays, on which commands are tried with the live rules."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from itertools import count
from typing import Any

from pydantic import TypeAdapter

from backstop.contracts.base import Command
from backstop.contracts.commands.house import AdvanceDate
from backstop.contracts.envelope import wire_data, write_command
from backstop.contracts.events.contribution import CapitalFigureAwaited
from backstop.failures import Unusable
from backstop.runtime.decider import Dated, Decider, Output
from backstop.runtime.simulation import Simulation
from backstop.service import Evolve, HouseState, Service
from backstop.topology import ALLOCATION, CONTRIBUTION, INTAKE, MEMBERSHIP, SERVICES
from backstop_allocation import queries as allocation
from backstop_contribution import queries as contribution
from backstop_intake import queries as intake
from backstop_membership import queries as membership


@cache
def _adapter(state: type) -> TypeAdapter[Any]:
    return TypeAdapter(state)


def _copied(state: object) -> Any:
    """By way of JSON, as for a snapshot."""
    kind: type = type(state)
    return _adapter(kind).validate_json(_adapter(kind).dump_json(state))


class Rehearsal(Simulation):
    def __init__(self, house: Simulation) -> None:
        super().__init__(Service(name, HouseState, Evolve(), []) for name in SERVICES)
        states = house.states | {INTAKE: intake.with_no_ids_used(house.states[INTAKE])}
        for name in (INTAKE, MEMBERSHIP, CONTRIBUTION, ALLOCATION):
            self.deciders[name] = Decider(house.deciders[name].service, _copied(states[name]))
        self.feedback = {source: list(events) for source, events in house.feedback.items()}
        self.membership: membership.State = self.states[MEMBERSHIP]
        self.contribution: contribution.State = self.states[CONTRIBUTION]
        self.allocation: allocation.State = self.states[ALLOCATION]

    def do(self, command: Command) -> None:
        played = self.send(write_command(command.type, wire_data(command), source="what-if", id=str(self.position)))
        if played.outcome.reason is not None:
            raise Unusable(played.outcome.reason)
        check_capital(played.outputs[CONTRIBUTION])

    def advance(self, day: date) -> None:
        self.do(AdvanceDate(date=day))

    def reach_business_day(self) -> None:
        """An Event Period begins on one, and its losses cannot be reported sooner."""
        self.advance(self.membership.calendar.on_or_after(self.membership.today))

    def new_event(self) -> str:
        return next(name for serial in count(1) if (name := f"what-if-{serial}") not in self.membership.events)


def check_capital(outputs: Iterable[Output]) -> None:
    """A real loss would wait for the figure. A what-if cannot."""
    for output in outputs:
        if isinstance(output, Dated) and isinstance(output.event, CapitalFigureAwaited):
            raise no_capital(output.event.quarter_end)


def no_capital(quarter_end: date) -> Unusable:
    return Unusable(f"there is no capital requirement for {quarter_end}: send capital.record first")
