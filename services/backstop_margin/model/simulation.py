"""Historical simulation on key-rate sensitivities: our model under GSD Rule 1, "VaR Charge"."""

from bisect import bisect_left
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from backstop.calendar import add_months
from backstop.money import Cents, round_half_up
from backstop.risk_factors import UNITS, UNITS_PER_BASIS_POINT, Dv01s
from backstop.service import Refusal
from backstop_margin.model.history import History, Integers
from backstop_margin.model.quantile import ranked_loss

_MOST_KEPT = 8


class ModelVar(NamedTuple):
    amount: Cents
    scenarios: int


def scenario_starts(history: History, as_of: date, years: int, stress: tuple[date, date] | None = None) -> Integers:
    """Every overlapping change with both ends in the years to a date, or in the stress period. None counts twice."""
    first = history.curves_by(add_months(as_of, -12 * years))
    starts = np.arange(first, history.curves_by(as_of) - history.horizon)
    if stress is None:
        return starts
    start, end = stress
    stressed = np.arange(bisect_left(history.days, start), history.curves_by(min(end, as_of)) - history.horizon)
    if end <= as_of and not len(stressed):
        raise Refusal(f"too little history: there are no scenarios in the stress period from {start} to {end}")
    return np.concatenate([stressed[stressed < first], starts])


def scenarios_needed(confidence: Decimal) -> int:
    """With fewer, the tail beyond the confidence level would hold no scenario at all."""
    return ceil(1 / (1 - Fraction(confidence)))


def model_var(history: History, starts: Integers, dv01s: Dv01s, confidence: Decimal) -> ModelVar:
    """The smallest loss that `confidence` of the scenarios do not exceed, and never less than nothing."""
    history.check_factors(dv01s)
    factors = [factor for factor, dv01 in dv01s.items() if dv01]
    if not factors:
        return ModelVar(0, len(starts))
    # Most portfolios of a house bear the same factors over the same scenarios, on one of two days.
    key, kept = (*factors, starts.tobytes(), confidence), history.kept_scenarios
    if key not in kept:
        if len(kept) >= _MOST_KEPT:
            kept.clear()
        kept[key] = _scenarios(history, starts, factors, confidence)
    count = kept[key].shape[1]
    loss = ranked_loss(kept[key], [dv01s[factor] for factor in factors], ceil(Fraction(confidence) * count))
    return ModelVar(max(0, _in_cents(loss)), count)


def deciding_scenario(history: History, starts: Integers, dv01s: Dv01s, confidence: Decimal) -> int:
    """The curve from which the scenario runs whose loss is the `model_var`."""
    held = [(dv01, history.changes(factor)) for factor, dv01 in dv01s.items() if dv01]
    for _, changes in held:
        starts = starts[changes.known[starts]]
    losses = sum(dv01 * changes.units[starts].astype(object) for dv01, changes in held)
    return int(starts[np.argsort(losses, kind="stable")[ceil(Fraction(confidence) * len(starts)) - 1]])


def _scenarios(history: History, starts: Integers, factors: list[str], confidence: Decimal) -> Integers:
    """A row of changes for each factor, over the scenarios in which all are known."""
    needed = scenarios_needed(confidence)
    _check_enough(len(starts), needed, "the curves give", confidence)
    for factor in factors:
        changes = history.changes(factor)
        if not changes.published[starts].any():
            raise Refusal(f"too little history: {factor} was not published in the look-back period")
        starts = starts[changes.known[starts]]
        _check_enough(len(starts), needed, f"the gaps in {factor} leave", confidence)
    return np.stack([history.changes(factor).units[starts] for factor in factors])


def realised_loss(history: History, day: date, dv01s: Dv01s) -> Cents | None:
    """The loss over the liquidation period from a day's curve. None until the market data shows it."""
    start = history.curves_by(day) - 1
    held = {factor: dv01 for factor, dv01 in dv01s.items() if dv01}
    if not 0 <= start < len(history.days) - history.horizon:
        return None
    if not all(factor in history.levels and history.changes(factor).known[start] for factor in held):
        return None
    return _in_cents(sum(dv01 * int(history.changes(factor).units[start]) for factor, dv01 in held.items()))


def _check_enough(scenarios: int, needed: int, source: str, confidence: Decimal) -> None:
    if scenarios < needed:
        raise Refusal(f"too little history: {source} {scenarios} scenarios, and {confidence:%} needs at least {needed}")


def _in_cents(loss: int) -> Cents:
    return round_half_up(Fraction(100 * loss, UNITS * UNITS_PER_BASIS_POINT))
