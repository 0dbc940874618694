"""Each day's VaR, from the data known that day, against the loss that followed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from backstop.calendar import add_months
from backstop.contracts.commands.margin import BacktestRow
from backstop.risk_factors import Dv01s
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.charges import backtesting_charge
from backstop_margin.model.filtering import FilteredSimulation
from backstop_margin.model.history import History
from backstop_margin.model.simulation import model_var, realised_loss, scenario_starts
from backstop_margin.tested_day import TestedDay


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


def with_minimum_margin(
    history: History,
    tested: Sequence[TestedDay],
    dv01s: Dv01s,
    rules: MarginRules,
    confidence: Decimal,
    stress: tuple[date, date] | None,
) -> list[TestedDay]:
    filtered, years = FilteredSimulation(history, dv01s), rules.look_back_years.value
    return [
        TestedDay(day, max(var, filtered.var(scenario_starts(history, day, years, stress), day, confidence)), loss)
        for day, var, loss in tested
    ]


def with_backtesting_charge(history: History, tested: Sequence[TestedDay], rules: MarginRules) -> list[TestedDay]:
    """Each day's whole deposit in place of its VaR, as a house that began on the first day would have set it."""
    days = [test.day for test in tested]
    results = [BacktestRow.model_construct(member="", date=test.day, deficiency=test.deficiency) for test in tested]
    known_on = [history.days[history.curves_by(day) - 1 + history.horizon] for day in days]
    missed, deposits = [0, *accumulate(bool(test.deficiency) for test in tested)], []
    for day, var, loss in tested:
        first = bisect_right(days, add_months(day, -rules.backtest_months.value))
        end = bisect_right(known_on, day)
        too_few = missed[end] - missed[first] < rules.backtesting_charge_rank.value
        charge = 0 if too_few else backtesting_charge(results[first:end], False, rules)
        deposits.append(TestedDay(day, var + charge, loss))
    return deposits
