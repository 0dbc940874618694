"""The formulas of the charges beside the VaR Charge (GSD Rule 1)."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from backstop.calendar import Calendar
from backstop.contracts.commands.margin import BacktestRow
from backstop.contracts.events.margin import Coverage
from backstop.money import Cents, round_half_up
from backstop.rulebooks.margin import BlackoutStage, MarginRules


def deficiencies(backtests: Sequence[BacktestRow], in_blackout: bool) -> list[Cents]:
    """Largest first. Those attributable to Blackout Period exposures count only during a Blackout Period."""
    counted = (test.deficiency for test in backtests if in_blackout or not test.blackout)
    return sorted(filter(None, counted), reverse=True)


def coverage(backtests: Sequence[BacktestRow], in_blackout: bool) -> Coverage:
    return Coverage(days=len(backtests), deficiencies=len(deficiencies(backtests, in_blackout)))


def is_below_target(covered: Coverage, rules: MarginRules) -> bool:
    return covered.days - covered.deficiencies < covered.days * Fraction(rules.coverage_target.value)


def backtesting_charge(backtests: Sequence[BacktestRow], in_blackout: bool, rules: MarginRules) -> Cents:
    """The third largest deficiency, when trailing coverage is below the target."""
    largest, rank = deficiencies(backtests, in_blackout), rules.backtesting_charge_rank.value
    applies = len(largest) >= rank and is_below_target(coverage(backtests, in_blackout), rules)
    return largest[rank - 1] if applies else 0


def blackout_exposure_charge(backtests: Sequence[BacktestRow], rules: MarginRules) -> Fraction:
    """The midpoint of the two largest blackout deficiencies, when trailing coverage is below the target."""
    count = rules.blackout_deficiencies.value
    largest = deficiencies([test for test in backtests if test.blackout], in_blackout=True)[:count]
    applies = len(largest) == count and is_below_target(coverage(backtests, in_blackout=True), rules)
    return Fraction(sum(largest) if applies else 0, count)


def blackout_exposure_adjustment(net_collateral_pledged: Cents, pay_down_rate: Decimal) -> Fraction:
    """A charge to a member that pledges mortgages that are paying down, and a reduction for one that takes them."""
    return net_collateral_pledged * Fraction(pay_down_rate)


def blackout_stage(day: date, rules: MarginRules) -> BlackoutStage:
    return [stage for stage in rules.blackout_stages.value if (stage.since or date.min) <= day][-1]


def is_before_holiday(day: date, calendar: Calendar) -> bool:
    """A Holiday is a weekday that is not a Business Day."""
    closed = (day + timedelta(days=ahead) for ahead in range(1, (calendar.after(day) - day).days))
    return any(other.weekday() < 5 for other in closed)


def excess_capital_ratio(var_charge: Cents, capital: Cents, rules: MarginRules) -> Decimal:
    places = rules.excess_capital_ratio_places.value
    return Decimal(f"{round_half_up(Fraction(var_charge * 10**places, capital))}e-{places}")


def excess_capital_premium(var_charge: Cents, capital: Cents, rules: MarginRules) -> Cents:
    """The excess of the VaR Charge over Netting Member Capital, times the ratio, when that is above 1.00."""
    ratio = excess_capital_ratio(var_charge, capital, rules)
    applies = ratio > rules.excess_capital_ratio_limit.value
    return round_half_up((var_charge - capital) * Fraction(ratio)) if applies else 0
