"""The backtest report."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from backstop_margin.queries import TestedDay
from backstop_views.risk.backtest import Backtest, cost, coverage, mean_margin, peak_to_trough
from backstop_views.risk.kupiec import SIGNIFICANCE, Kupiec
from backstop_views.sheet import Dollars, Sheet

LARGEST_SHOWN = 5

_MEASURES = {"model": "Model", "var_charge": "With minimum", "deposit": "Whole deposit"}


def backtest_line(backtest: Backtest) -> dict[str, Any]:
    lowest = backtest.lowest_trailing_coverage()
    return {
        "member": backtest.member,
        "portfolio": backtest.portfolio,
        "from": backtest.days[0].day,
        "to": backtest.days[-1].day,
        "confidence": backtest.confidence,
        "days": len(backtest.days),
        "coverage": f"{float(coverage(backtest.days)):.6f}",
        "lowest_trailing_coverage": lowest and {"coverage": f"{float(lowest[0]):.6f}", "to": lowest[1]},
        "kupiec": backtest.kupiec(overlapping=True)._asdict(),
        "kupiec_non_overlapping": backtest.kupiec(overlapping=False)._asdict(),
        "deficiencies": [
            {"date": day.day, "var": Dollars(day.var), "loss": Dollars(day.loss), "deficiency": Dollars(day.deficiency)}
            for day in backtest.deficiencies
        ],
        "minimum_margin": bool(backtest.model),
        **{name: _summary(days, backtest) for name, days in _measures(backtest).items()},
    }


def backtest_sheets(backtests: Sequence[Backtest]) -> list[Sheet]:
    first, last = min(b.days[0].day for b in backtests), max(b.days[-1].day for b in backtests)
    largest = [
        (backtest.name, day.day, Dollars(day.var), Dollars(day.loss), Dollars(day.deficiency))
        for backtest in backtests
        for day in sorted(backtest.deficiencies, key=lambda day: -day.deficiency)[:LARGEST_SHOWN]
    ]
    return [
        Sheet(
            f"Coverage of VaR at {backtests[0].confidence:%}, from {first} to {last}",
            ("Portfolio", "Days", "Deficiencies", "Coverage", "Worst 12 months"),
            [(b.name, len(b.days), len(b.deficiencies), _percent(coverage(b.days)), _worst(b)) for b in backtests],
        ),
        Sheet(
            "Coverage and cost of each measure",
            ("Portfolio", "Measure", "Coverage", "Mean", "Cost", "Peak to trough"),
            [
                _measure(b, _MEASURES[name], days)
                for b in backtests
                for name, days in _measures(b).items()
                if name != "var_charge" or b.model
            ],
            note="A member posts the whole deposit: the VaR Charge and its Backtesting Charge. Cost is over the model.",
        ),
        Sheet(
            f"Kupiec test, at {SIGNIFICANCE:.0%}",
            ("Portfolio", "Every day", "Periods that do not overlap"),
            [(b.name, _verdict(b.kupiec(overlapping=True)), _verdict(b.kupiec(overlapping=False))) for b in backtests],
            note="Overlapping losses are not independent, so the test on every day rejects too readily.",
        ),
        Sheet(
            "Deficiencies by year",
            ("Portfolio", "Years"),
            [(backtest.name, _by_year(backtest)) for backtest in backtests if backtest.deficiencies],
        ),
        Sheet("Largest deficiencies", ("Portfolio", "Day", "VaR", "Loss", "Deficiency"), largest, "--json lists all."),
    ]


def _measures(backtest: Backtest) -> dict[str, Sequence[TestedDay]]:
    found = {"model": backtest.model or backtest.days, "var_charge": backtest.days, "deposit": backtest.deposits}
    return {name: days for name, days in found.items() if days}


def _summary(days: Sequence[TestedDay], backtest: Backtest) -> dict[str, Any]:
    return {
        "coverage": _places(coverage(days), 6),
        "deficient_days": sum(bool(day.deficiency) for day in days),
        "mean": Dollars(mean_margin(days)),
        "cost": _places(cost(days, backtest.model or backtest.days), 6),
        "peak_to_trough": _places(peak_to_trough(days), 2),
    }


def _measure(backtest: Backtest, name: str, days: Sequence[TestedDay]) -> tuple[object, ...]:
    more = cost(days, backtest.model or backtest.days)
    figures = _percent(coverage(days)), Dollars(mean_margin(days)), f"{float(more):+.1%}" if more else None
    return backtest.name, name, *figures, _places(peak_to_trough(days), 2)


def _places(number: Fraction | None, places: int) -> str | None:
    return None if number is None else f"{float(number):.{places}f}"


def _percent(share: Fraction) -> str:
    return f"{float(share):.2%}"


def _worst(backtest: Backtest) -> str | None:
    lowest = backtest.lowest_trailing_coverage()
    return None if lowest is None else f"{_percent(lowest[0])} to {lowest[1]}"


def _verdict(test: Kupiec) -> str:
    return f"{test.deficiencies} of {test.days}, p = {test.p_value:.2g}" + (": rejected" if test.rejected else "")


def _by_year(backtest: Backtest) -> str:
    years = groupby(backtest.deficiencies, key=lambda day: day.day.year)
    return ", ".join(f"{year}: {len(list(days))}" for year, days in years)
