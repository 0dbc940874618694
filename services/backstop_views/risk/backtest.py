"""The statistics of a backtest."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from backstop.calendar import add_months
from backstop.money import Cents, round_half_up
from backstop.risk_factors import Dv01s
from backstop.rulebooks.margin import MarginRules
from backstop_margin import queries as margin
from backstop_margin.queries import TestedDay
from backstop_views.risk.kupiec import Kupiec, kupiec


def coverage(days: Sequence[TestedDay]) -> Fraction:
    return Fraction(sum(not day.deficiency for day in days), len(days))


def mean_margin(days: Sequence[TestedDay]) -> Cents:
    return round_half_up(Fraction(sum(day.var for day in days), len(days)))


def peak_to_trough(days: Sequence[TestedDay]) -> Fraction | None:
    """The highest margin over the lowest, which is the usual measure of how far it follows the cycle."""
    trough = min(day.var for day in days)
    return Fraction(max(day.var for day in days), trough) if trough else None


def cost(days: Sequence[TestedDay], against: Sequence[TestedDay]) -> Fraction | None:
    """How much more margin is held on average."""
    base = sum(day.var for day in against)
    return Fraction(sum(day.var for day in days), base) - 1 if base else None


@dataclass(frozen=True)
class Backtest:
    """One portfolio, with the same DV01s every day.

    `deposits` are its `days` with the Backtesting Charge added. With a minimum margin, `model` has them without that.
    """

    member: str
    portfolio: str
    name: str
    days: list[TestedDay]
    confidence: Decimal
    rules: MarginRules
    deposits: Sequence[TestedDay] = ()
    model: Sequence[TestedDay] = ()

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


def measures(
    history: "margin.History",
    days: Sequence[date],
    dv01s: Dv01s,
    rules: MarginRules,
    confidence: Decimal,
    stress: tuple[date, date] | None,
    minimum_margin: bool,
) -> tuple[list[TestedDay], list[TestedDay], list[TestedDay]]:
    """A backtest's `days`, `deposits` and `model`."""
    model = margin.backtest(history, days, dv01s, rules, confidence, stress)
    charged = margin.with_minimum_margin(history, model, dv01s, rules, confidence, stress) if minimum_margin else model
    return charged, margin.with_backtesting_charge(history, charged, rules), model if minimum_margin else []
