"""A VaR Charge taken apart, for explanations: the scenario that decided it, and each rate times its market value."""

from datetime import date
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.events.margin import VarCharge
from backstop.money import Cents
from backstop.risk_factors import UNITS, UNITS_PER_BASIS_POINT, Dv01s
from backstop_margin.assessment import Assessor
from backstop_margin.groups import Part
from backstop_margin.haircuts import Haircut
from backstop_margin.model.filtering import FilteredSimulation
from backstop_margin.model.history import History
from backstop_margin.model.simulation import deciding_scenario
from backstop_margin.state import State
from backstop_margin.var_charge import Working, work_out

_COMPONENTS = "volatility", "minimum_margin", "floor", "haircuts"


class Move(NamedTuple):
    """`dv01` is in cents."""

    factor: str
    dv01: Fraction
    basis_points: Fraction


class Scenario(NamedTuple):
    """The minimum margin's has the portfolio's daily `volatility`, in cents, as it began and on the day."""

    first: date
    last: date
    moves: list[Move]
    volatility: tuple[float, float] | None = None


class Breakdown(NamedTuple):
    """`unsimulated` is the fallback haircut on sensitivities that have no history."""

    var: VarCharge
    model: Scenario | None
    minimum: Scenario | None
    proxy: list[Part]
    floor: list[Part]
    haircuts: list[Part]
    unsimulated: Cents


def breakdown(state: State, member: str, portfolio: str, day: date, noticed: VarCharge | Cents) -> Breakdown | None:
    """Margin keeps only the latest positions and levels, so there is none unless those still give what was noticed."""
    own = state.members.get(member)
    if own is None or (held := own.portfolios.get(portfolio)) is None:
        return None
    assessor, confidence = Assessor(state, held.holdings), state.confidence(member, held)
    today = assessor.history.last_curve(day), state.parameters
    then = [(each.deposit.last_curve, each.parameters) for each in own.calculations if each.day == day]
    for last_curve, parameters in today, *(basis for basis in then if basis != today):
        valuation = assessor.valuation(day, last_curve)
        working = work_out(held.holdings, valuation, parameters, confidence)
        if _gives(working.assessed.var, noticed):
            return _taken_apart(working, valuation.market.history)
    return None


def _gives(var: VarCharge, noticed: VarCharge | Cents) -> bool:
    """The floor can stay as it was while the model moves, so each part must agree. A call states only their sum."""
    if isinstance(noticed, int):
        return var.calculated == noticed
    return all(getattr(var, part) == getattr(noticed, part) for part in _COMPONENTS)


def _taken_apart(working: Working, history: History) -> Breakdown:
    var, found, model, minimum = working.assessed.var, working.volatility, None, None
    if found.starts is not None and found.model:
        model = _scenario(history, deciding_scenario(history, found.starts, found.dv01s, var.confidence), found.dv01s)
    if found.starts is not None and found.minimum:
        filtered = FilteredSimulation(history, found.dv01s)
        start, then, now = filtered.deciding_scenario(found.starts, found.last_curve or date.min, var.confidence)
        minimum = _scenario(history, start, found.dv01s)._replace(volatility=(then, now))
    return Breakdown(var, model, minimum, found.proxy_parts, working.floor, _by_class(working.cuts), found.fallback)


def _scenario(history: History, start: int, dv01s: Dv01s) -> Scenario:
    moves = [
        Move(
            factor,
            Fraction(100 * dv01, UNITS),
            Fraction(int(history.changes(factor).units[start]), UNITS_PER_BASIS_POINT),
        )
        for factor, dv01 in dv01s.items()
        if dv01
    ]
    return Scenario(history.days[start], history.days[start + history.horizon], moves)


def _by_class(cuts: list[Haircut]) -> list[Part]:
    values: dict[tuple[str, Fraction], Cents] = {}
    for cut in cuts:
        key = cut.haircut_class or "positions with no haircut set", cut.rate
        values[key] = values.get(key, 0) + abs(cut.value)
    return [Part(name, value, rate) for (name, rate), value in sorted(values.items())]
