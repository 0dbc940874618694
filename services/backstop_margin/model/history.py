"""The published curves, and each risk factor's changes over the liquidation period."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from backstop.risk_factors import UNITS_PER_BASIS_POINT, Levels, real_tenor_months, tenor_months
from backstop.service import Refusal, some_of

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

_GAP = np.iinfo(np.int64).min


class Changes(NamedTuple):
    """Entry `i` runs from curve `i`. It is `published` if both ends are, and `known` if it is that or filled."""

    units: Integers
    published: Flags
    known: Flags


class History:
    """A published curve is a day with at least one Treasury yield. Curves after `until` are not seen."""

    def __init__(self, levels: Levels, horizon: int, until: date = date.max) -> None:
        self.levels, self.horizon = levels, horizon
        self.tenors, self.real_tenors = _by_length(levels, tenor_months), _by_length(levels, real_tenor_months)
        self.days = sorted(day for day in set[date]().union(*(levels[tenor] for tenor in self.tenors)) if day <= until)
        self._published: dict[str, Changes] = {}
        self._filled: dict[str, Changes] = {}
        self._basis_points: dict[str, NDArray[np.float64]] = {}
        self.kept_scenarios: dict[Hashable, Integers] = {}

    @cached_property
    def daily(self) -> "History":
        """The same curves, with the changes from each to the next."""
        return History(self.levels, 1, until=self.days[-1] if self.days else date.min)

    def curves_by(self, day: date) -> int:
        return bisect_right(self.days, day)

    def last_curve(self, day: date) -> date | None:
        count = self.curves_by(day)
        return self.days[count - 1] if count else None

    def par_yields(self, day: date) -> dict[str, int]:
        """The tenors published on a day, shortest first."""
        return {tenor: self.levels[tenor][day] for tenor in self.tenors if day in self.levels[tenor]}

    def check_factors(self, factors: Iterable[str]) -> None:
        if unknown := sorted(set(factors) - self.levels.keys()):
            known = ", ".join([*self.tenors, *sorted(self.levels.keys() - self.tenors.keys())][:30])
            raise Refusal(f"unknown tenor or risk factor {some_of(unknown)}: the market data has {known or 'none'}")

    def changes(self, factor: str) -> Changes:
        """A gap in a tenor is filled from the rest of its curve. A gap in any other factor stays unknown."""
        own = self._as_published(factor)
        curve = self.tenors if factor in self.tenors else self.real_tenors
        if factor not in curve or own.published.all():
            return own
        if factor not in self._filled:
            units, known = self._from_neighbours(curve, curve[factor])
            self._filled[factor] = Changes(np.where(own.published, own.units, units), own.published, known | own.known)
        return self._filled[factor]

    def basis_points(self, factor: str) -> NDArray[np.float64]:
        if factor not in self._basis_points:
            self._basis_points[factor] = self.changes(factor).units / UNITS_PER_BASIS_POINT
        return self._basis_points[factor]

    def _as_published(self, factor: str) -> Changes:
        if factor not in self._published:
            series = self.levels[factor]
            levels = np.array([series.get(day, _GAP) for day in self.days], dtype=np.int64)
            start, end = levels[: -self.horizon], levels[self.horizon :]
            published = (start != _GAP) & (end != _GAP)
            units = np.subtract(end, start, out=np.zeros_like(end), where=published)
            self._published[factor] = Changes(units, published, published)
        return self._published[factor]

    def _from_neighbours(self, curve: dict[str, Fraction], months: Fraction) -> tuple[Integers, Flags]:
        """Linear between the nearest tenors' changes, and flat beyond the last.

        Filling levels instead would make a jump of every day on which a tenor comes or goes.
        """
        shorter, before = self._nearest({t: months - m for t, m in curve.items() if m < months})
        longer, after = self._nearest({t: m - months for t, m in reversed(curve.items()) if m > months})
        between = shorter + (longer - shorter) * before // np.maximum(before + after, 1)
        return np.where(after == 0, shorter, np.where(before == 0, longer, between)), before + after > 0

    def _nearest(self, farthest_first: dict[str, Fraction]) -> tuple[Integers, Integers]:
        """The nearest published change, and its distance in half months, which is zero if there is none."""
        units = distance = np.zeros(max(0, len(self.days) - self.horizon), dtype=np.int64)
        for tenor, months in farthest_first.items():
            changes = self._as_published(tenor)
            units = np.where(changes.published, changes.units, units)
            distance = np.where(changes.published, int(2 * months), distance)
        return units, distance


def _by_length(factors: Iterable[str], months_of: Callable[[str], Fraction | None]) -> dict[str, Fraction]:
    lengths = [(months, factor) for factor in factors if (months := months_of(factor))]
    return {factor: months for months, factor in sorted(lengths)}
