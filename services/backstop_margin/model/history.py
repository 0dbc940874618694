"""The published curves, and each risk factor's changes over the liquidation period."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from backstop.risk_factors import Levels, tenor_months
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
        self.tenors = dict(sorted(((f, m) for f in levels if (m := tenor_months(f))), key=lambda pair: pair[1]))
        self.days = sorted(day for day in set[date]().union(*(levels[tenor] for tenor in self.tenors)) if day <= until)
        self._published: dict[str, Changes] = {}
        self._filled: dict[str, Changes] = {}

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
        """A gap in a tenor is filled from the rest of the curve. A gap in any other factor stays unknown."""
        own = self._as_published(factor)
        if factor not in self.tenors or own.published.all():
            return own
        if factor not in self._filled:
            units, known = self._from_neighbours(self.tenors[factor])
            self._filled[factor] = Changes(np.where(own.published, own.units, units), own.published, known | own.known)
        return self._filled[factor]

    def _as_published(self, factor: str) -> Changes:
        if factor not in self._published:
            series = self.levels[factor]
            levels = np.array([series.get(day, _GAP) for day in self.days], dtype=np.int64)
            start, end = levels[: -self.horizon], levels[self.horizon :]
            published = (start != _GAP) & (end != _GAP)
            units = np.subtract(end, start, out=np.zeros_like(end), where=published)
            self._published[factor] = Changes(units, published, published)
        return self._published[factor]

    def _from_neighbours(self, months: Fraction) -> tuple[Integers, Flags]:
        """Linear between the nearest tenors' changes, and flat beyond the last.

        Filling levels instead would make a jump of every day on which a tenor comes or goes.
        """
        shorter, before = self._nearest(months, [t for t, m in self.tenors.items() if m < months])
        longer, after = self._nearest(months, [t for t, m in reversed(self.tenors.items()) if m > months])
        between = shorter + (longer - shorter) * before // np.maximum(before + after, 1)
        return np.where(after == 0, shorter, np.where(before == 0, longer, between)), before + after > 0

    def _nearest(self, months: Fraction, farthest_first: list[str]) -> tuple[Integers, Integers]:
        """The nearest published change, and its distance in half months, which is zero if there is none."""
        units = distance = np.zeros(max(0, len(self.days) - self.horizon), dtype=np.int64)
        for tenor in farthest_first:
            changes = self._as_published(tenor)
            units = np.where(changes.published, changes.units, units)
            distance = np.where(changes.published, int(2 * abs(self.tenors[tenor] - months)), distance)
        return units, distance
