"""Market data, the security master, and the model's parameters."""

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
def _levels_removed(state: State, event: events.LevelsRemoved) -> None:
    for factor in event.factors:
        if event.day is not None:
            del state.levels[factor][event.day]
        if event.day is None or not state.levels[factor]:
            del state.levels[factor]


@evolve
def _securities(state: State, event: events.SecuritiesRecorded) -> None:
    state.securities |= {row.security: row for row in event.rows}


@evolve
def _securities_removed(state: State, event: events.SecuritiesRemoved) -> None:
    for security in event.securities:
        del state.securities[security]


@evolve
def _model(state: State, event: events.ModelSet) -> None:
    state.parameters = replace(state.parameters, stress=event.stress, minimum_margin=event.minimum_margin)
    state.stale_after_days = event.stale_after_days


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


@evolve
def _blackout_cancelled(state: State, event: events.BlackoutCancelled) -> None:
    state.blackouts = [period for period in state.blackouts if period.first_day != event.first_day]
