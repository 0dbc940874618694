"""Each day's VaR, from the data known that day, against the loss that followed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from backstop.calendar import add_months
from backstop.money import Cents
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_console.risk.kupiec import Kupiec, kupiec
from backstop_margin.factors import Dv01s
from backstop_margin.model.history import History
from backstop_margin.model.simulation import model_var, realised_loss, scenario_starts


class TestedDay(NamedTuple):
    day: date
    var: Cents
    loss: Cents

    @property
    def deficiency(self) -> Cents:
        return max(0, self.loss - self.var)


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


def days_to_test(history: History, first: date | None, last: date | None, rules: MarginRules) -> list[date]:
    """The curves whose loss is known. With no first day, those that have the whole look-back behind them."""
    start = first or add_months(history.days[0], 12 * rules.look_back_years.value)
    known = history.days[: -history.horizon]
    days = known[bisect_left(known, start) : bisect_right(known, last or date.max)]
    if not days:
        raise Refusal(
            f"too little history: the curves run from {history.days[0]} to {history.days[-1]}, which leaves no day "
            f"to test from {start}" + (f" to {last}" if last else "") + ("" if first else ": give --from")
        )
    return days


def run_backtest(
    history: History,
    days: Sequence[date],
    dv01s: Dv01s,
    rules: MarginRules,
    confidence: Decimal,
    stress: tuple[date, date] | None,
) -> list[TestedDay]:
    history.check_factors(dv01s)
    tested = []
    for day in days:
        try:
            var = model_var(
                history, scenario_starts(history, day, rules.look_back_years.value, stress), dv01s, confidence
            )
        except Refusal as refusal:
            raise Refusal(f"on {day}, {refusal}") from None
        if (loss := realised_loss(history, day, dv01s)) is not None:
            tested.append(TestedDay(day, var.amount, loss))
    if not tested:
        raise Refusal("too little history: its risk factors have a gap on every day to be tested")
    return tested
