"""Market data, and the model's parameters."""

from dataclasses import replace

from backstop.service import Evolve
from backstop_margin import events
from backstop_margin.state import State

evolve = Evolve[State]()


@evolve
def _levels(state: State, event: events.LevelsRecorded) -> None:
    for factor, levels in event.levels.items():
        state.levels.setdefault(factor, {}).update(levels)


@evolve
def _model(state: State, event: events.ModelSet) -> None:
    state.parameters, state.stale_after_days = replace(state.parameters, stress=event.stress), event.stale_after_days


@evolve
def _groups(state: State, event: events.GroupsSet) -> None:
    state.parameters = replace(state.parameters, groups=event.groups)


@evolve
def _haircuts(state: State, event: events.HaircutsSet) -> None:
    state.parameters = replace(state.parameters, haircuts=event.haircuts)


@evolve
def _blackout(state: State, event: events.BlackoutDeclared) -> None:
    apart = [other for other in state.blackouts if other.last_day < event.first_day or event.last_day < other.first_day]
    state.blackouts = [*apart, event]
