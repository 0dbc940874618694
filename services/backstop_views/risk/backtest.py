"""The statistics of a backtest."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from backstop.calendar import add_months
from backstop.rulebooks.margin import MarginRules
from backstop_margin.queries import TestedDay
from backstop_views.risk.kupiec import Kupiec, kupiec


def coverage(days: Sequence[TestedDay]) -> Fraction:
    return Fraction(sum(not day.deficiency for day in days), len(days))


@dataclass(frozen=True)
class Backtest:
    """One portfolio, with the same DV01s every day."""

    member: str
    portfolio: str
    name: str
    days: list[TestedDay]
    confidence: Decimal
    rules: MarginRules

    @property
    def deficiencies(self) -> list[TestedDay]:
        return [day for day in self.days if day.deficiency]

    def kupiec(self, *, overlapping: bool) -> Kupiec:
        """The test assumes independent days, which the losses are only if their periods do not overlap."""
        days = self.days if overlapping else self.days[:: self.rules.liquidation_days.value]
        return kupiec(len(days), sum(bool(day.deficiency) for day in days), float(self.confidence))

    def lowest_trailing_coverage(self) -> tuple[Fraction, date] | None:
        """The worst twelve months and their last day: what a Backtesting Charge would have looked at."""
        dates = [day.day for day in self.days]
        covered = list(accumulate((not day.deficiency for day in self.days), initial=0))
        windows = []
        for end, day in enumerate(dates, 1):
            if start := bisect_right(dates, add_months(day, -self.rules.backtest_months.value)):
                windows.append((Fraction(covered[end] - covered[start], end - start), day))
        return min(windows, default=None)
