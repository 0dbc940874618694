"""The market data as it stood on one day, and how far a portfolio can rely on it."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import NamedTuple

from backstop.calendar import Calendar, add_months
from backstop.risk_factors import Dv01s, real_tenor_months, tenor_months
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.doubts import Finding
from backstop_margin.model.curves import RecentCurves
from backstop_margin.model.history import History, Integers
from backstop_margin.model.simulation import scenario_starts, scenarios_needed

# For so many curves a missing tenor may be a broken feed. After that the Treasury has withdrawn it.
_WITHDRAWN_AFTER = 20


class Basis(NamedTuple):
    """The last curve that one portfolio's scenarios reach, and what is doubtful about its data."""

    last_curve: date | None
    findings: list[Finding]


class Market:
    def __init__(self, history: History, day: date, rules: MarginRules, calendar: Calendar, allowed: int) -> None:
        """A source is stale when it has been silent for more than `allowed` Business Days."""
        self.history, self.day, self.rules, self.calendar, self.allowed = history, day, rules, calendar, allowed
        self.curves = RecentCurves(history, day, rules.stale_after_days.value)
        self._withdrawn = self.curves.withdrawn()
        self._look_back = scenario_starts(history, day, rules.look_back_years.value)
        self._needed = scenarios_needed(rules.confidence.value)
        self._published: dict[str, int] = {}
        self._last_levels: dict[str, date | None] = {}

    def starts(self, last_curve: date, stress: tuple[date, date] | None) -> Integers:
        starts = scenario_starts(self.history, self.day, self.rules.look_back_years.value, stress)
        return starts[starts + self.history.horizon < self.history.curves_by(last_curve)]

    def published(self, factor: str) -> int:
        """How many of the look-back's scenarios have a change of the factor's own."""
        if factor not in self._published:
            known = factor in self.history.levels
            self._published[factor] = int(self.history.changes(factor).published[self._look_back].sum()) if known else 0
        return self._published[factor]

    def last_level(self, factor: str) -> date | None:
        if factor not in self._last_levels:
            days = self.history.levels.get(factor, ())
            self._last_levels[factor] = max((day for day in days if day <= self.day), default=None)
        return self._last_levels[factor]

    def staleness(self, what: str, day: date | None) -> Finding | None:
        """Whether a source has been silent "for an extended period" (GSD Rule 1, "VaR Charge")."""
        if day is None or self.calendar.after(day, self.allowed) >= self.day:
            return None
        return Finding("stale_data", f"stale data: {what} of {day}, more than {self.allowed} Business Days old")

    def lacks(self, factor: str) -> Finding | None:
        """Why a risk factor cannot be simulated. A tenor needs little history, as its neighbours fill the gaps."""
        try:
            self.history.check_factors([factor])
        except Refusal as refusal:
            return Finding("unknown_factor", str(refusal))
        if not self.published(factor):
            return Finding("too_little_history", f"too little history: {factor} was not published in the look-back")
        if factor in self.history.tenors:
            return None
        if (count := int(self.history.changes(factor).known[self._look_back].sum())) < self._needed:
            return Finding("too_little_history", f"too little history: the gaps in {factor} leave {count} scenarios")
        return None

    @cached_property
    def real_yields(self) -> dict[str, int] | str:
        """The real yield curve, or why there is none. Its tenors come in separate files, each with its last day."""
        yields, lengths, year_ago = {}, set(), add_months(self.day, -12)
        for tenor, months in self.history.real_tenors.items():
            day = self.last_level(tenor)
            if day is None or day < year_ago or months in lengths or self.lacks(tenor):
                continue
            if stale := self.staleness(f"the last level of {tenor} is", day):
                return stale.reason
            yields[tenor] = self.history.levels[tenor][day]
            lengths.add(months)
        return yields or "there are no recent real yields with enough history, such as FRED's DFII10"

    def on_known_tenors(self, dv01s: Dv01s) -> Dv01s:
        """A tenor with no change of its own yet, as a new one, is shared between its neighbours by distance."""
        tenors = [tenor for tenor in self.history.tenors if self.published(tenor)]
        lengths, moved = [self.history.tenors[tenor] for tenor in tenors], dict.fromkeys(tenors, 0)
        for factor, dv01 in dv01s.items():
            months = tenor_months(factor)
            if months is None or factor in tenors or not tenors:
                moved[factor] = moved.get(factor, 0) + dv01
                continue
            place = bisect_left(lengths, months)
            shorter, longer = max(place - 1, 0), min(place, len(tenors) - 1)
            part = dv01 * (months - lengths[shorter]) // ((lengths[longer] - lengths[shorter]) or 1)
            moved[tenors[longer]] += part
            moved[tenors[shorter]] += dv01 - part
        return {factor: dv01 for factor, dv01 in moved.items() if dv01}

    def basis(self, dv01s: Dv01s, priced: bool) -> Basis:
        """Prices need a whole curve. A vendor's sensitivities need only their own tenors."""
        factors = [factor for factor, dv01 in dv01s.items() if dv01]
        tenors = [factor for factor in factors if factor in self.history.tenors]
        last_curve = self.curves.sound if priced else self.curves.last_with(tenors)
        if not factors or last_curve is None:
            return Basis(last_curve, [])
        others = (factor for factor in factors if factor not in tenors)
        levels = (self.staleness(f"the last level of {factor} is", self.last_level(factor)) for factor in others)
        found = (*self._about_the_curve(last_curve), *self._about_tenors(factors, last_curve), *levels)
        return Basis(last_curve, [finding for finding in found if finding])

    def _about_the_curve(self, last_curve: date) -> Iterator[Finding]:
        is_latest = last_curve == self.curves.latest
        if not is_latest:
            yield Finding("doubtful_curve", f"{self.curves.fault()}, so the last whole curve is used, of {last_curve}")
        if stale := self.staleness(f"the last {'curve' if is_latest else 'whole curve'} is", last_curve):
            yield stale
        elif is_latest and (due := self.calendar.after(last_curve)) <= self.day:
            # The Treasury publishes in the evening, so a house may always calculate from the day before's curve.
            yield Finding("late_curve", f"the last curve is of {last_curve}", holds=due < self.day)

    def _about_tenors(self, factors: list[str], last_curve: date) -> Iterator[Finding]:
        for factor in factors:
            if (last := self._withdrawn.get(factor)) and last_curve not in self.history.levels[factor]:
                holds = self.history.curves_by(self.day) - self.history.curves_by(last) <= _WITHDRAWN_AFTER
                reason = f"{factor} has not been published since {last}, and follows its neighbours"
                yield Finding("filled_tenor", reason, holds=holds)
            elif (factor in self.history.tenors or real_tenor_months(factor)) and (
                self.published(factor) < min(self._needed, len(self._look_back) // 2)
            ):
                reason = f"{factor} has little history of its own, and follows its neighbours"
                yield Finding("filled_tenor", reason, holds=False)
