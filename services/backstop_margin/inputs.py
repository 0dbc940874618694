"""Recording what the calculation needs.

What depends on the day, such as a tenor's history, is checked when a portfolio is calculated. There it is a doubt in
one member's notice, where here it would hold up everyone in the file.
"""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import TypeVar

from backstop.contracts.base import Event
from backstop.contracts.commands import margin_parameters as parameters
from backstop.contracts.commands import margin_positions as positions
from backstop.contracts.commands.margin import ChargesRow, RecordBacktests, RecordCharges
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.risk_factors import levels_of
from backstop.service import Refusal
from backstop_margin import events
from backstop_margin.groups import checked_groups
from backstop_margin.haircuts import checked_haircuts
from backstop_margin.holdings import by_portfolio
from backstop_margin.state import State

R = TypeVar("R")


def remember_member(state: State, event: MemberAdmitted | MemberAmended | MembershipEndChanged) -> Iterator[Event]:
    if state.rulebook.margin and event.division == state.rules.division:
        yield event


def remember_default(state: State, event: LossEventDeclared | LossEventRescinded) -> Iterator[Event]:
    if state.rulebook.margin and event.defaulter and state.rules.division in event.event_periods:
        yield event


def record_market_data(state: State, command: positions.RecordMarketData) -> Iterator[Event]:
    """Only what is new is stored, since the Treasury's file holds every earlier day again."""
    state.check_division(state.rules.division)
    fresh = {
        factor: {day: level for day, level in levels.items() if state.levels.get(factor, {}).get(day) != level}
        for factor, levels in levels_of((row.date, row.factor, row.percent) for row in command.rows).items()
    }
    yield events.LevelsRecorded(levels={factor: levels for factor, levels in fresh.items() if levels})


def record_sensitivities(state: State, command: positions.RecordSensitivities) -> Iterator[Event]:
    state.check_members(row.member for row in command.rows)
    for (member, portfolio), rows in by_portfolio(command.rows).items():
        yield events.SensitivitiesRecorded(member=member, portfolio=portfolio, rows=rows)


def define_portfolio(state: State, command: positions.DefinePortfolio) -> Iterator[Event]:
    state.check_members([command.member, *command.affiliates])
    affiliates = sorted(set(command.affiliates) - {command.member})
    yield events.PortfolioDefined(member=command.member, portfolio=command.portfolio, affiliates=affiliates)


def clear_portfolio(state: State, command: positions.ClearPortfolio) -> Iterator[Event]:
    member, portfolio = command.member, command.portfolio
    state.check_portfolio(member, portfolio)
    yield events.PositionsRecorded(member=member, portfolio=portfolio, positions=[])
    yield events.SensitivitiesRecorded(member=member, portfolio=portfolio, rows=[])
    yield events.ChargesRecorded(rows=[ChargesRow(member=member, portfolio=portfolio)])


def record_charges(state: State, command: RecordCharges) -> Iterator[Event]:
    rows = _once_each(command.rows, lambda row: f"{row.member}, portfolio {row.portfolio}")
    for row in rows:
        state.check_portfolio(row.member, row.portfolio)
    yield events.ChargesRecorded(rows=rows)


def record_backtests(state: State, command: RecordBacktests) -> Iterator[Event]:
    rows = _once_each(
        command.rows, lambda r: f"{r.member}, portfolio {r.portfolio}, {r.date}{' intraday' * r.intraday}"
    )
    for row in rows:
        state.check_portfolio(row.member, row.portfolio)
        if row.date >= state.today:
            raise Refusal(f"a backtest of {row.date} cannot be known yet: the house is at {state.today}")
    yield events.BacktestsClosed(rows=rows)


def record_capital(state: State, command: parameters.RecordMemberCapital) -> Iterator[Event]:
    state.check_members(row.member for row in command.rows)
    rows = _once_each(command.rows, attrgetter("member"))
    yield events.CapitalRecorded(capital={row.member: row.capital for row in rows})


def set_member_terms(state: State, command: parameters.SetMemberTerms) -> Iterator[Event]:
    state.check_members(row.member for row in command.rows)
    least = state.rules.confidence.value
    for row in command.rows:
        if row.confidence is not None and row.confidence < least:
            raise Refusal(f"the confidence level of {row.member} cannot be {row.confidence}: the least is {least}")
    yield events.TermsSet(rows=_once_each(command.rows, attrgetter("member")))


def set_model(state: State, command: parameters.SetModel) -> Iterator[Event]:
    state.check_division(state.rules.division)
    start, end = command.stress_start, command.stress_end
    if end is not None and end > state.today:
        raise Refusal(f"the stress period must be over: it ends on {end}, and the house is at {state.today}")
    yield events.ModelSet(
        stress=(start, end) if start and end else None,
        stale_after_days=command.stale_after_days,
        minimum_margin=command.minimum_margin,
    )


def set_groups(state: State, command: parameters.SetGroups) -> Iterator[Event]:
    yield events.GroupsSet(groups=checked_groups(command.rows, state.rules))


def set_haircuts(state: State, command: parameters.SetHaircuts) -> Iterator[Event]:
    state.check_division(state.rules.division)
    yield events.HaircutsSet(haircuts=checked_haircuts(command.rows))


def declare_blackout(state: State, command: parameters.DeclareBlackout) -> Iterator[Event]:
    state.check_division(state.rules.division)
    yield events.BlackoutDeclared(**dict(command))


def _once_each(rows: Iterable[R], subject: Callable[[R], str]) -> list[R]:
    found: dict[str, R] = {}
    for row in rows:
        if found.setdefault(subject(row), row) != row:
            raise Refusal(f"there are two different rows for {subject(row)}")
    return [found[key] for key in sorted(found)]
