"""What others may ask of margin, and the model that it lends to `var` and `backtest`.

The model loads numpy, so it is imported only by the questions that run it.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from backstop.contracts.commands.margin_parameters import GroupRow, HaircutRow
from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.contracts.commands.margin_securities import SecurityRow
from backstop.contracts.events.margin import Doubt, IntradayDepositCalled, MemberCalculated, VarCharge
from backstop.money import Cents
from backstop.risk_factors import Dv01s, Levels
from backstop.rulebooks.margin import MarginRules
from backstop_margin.groups import Part, checked_groups
from backstop_margin.haircuts import checked_haircuts
from backstop_margin.holdings import Book, Holdings, by_portfolio, positions_of, vendor_dv01s
from backstop_margin.parameters import Parameters
from backstop_margin.securities import Master, changed_securities
from backstop_margin.state import State
from backstop_margin.tested_day import TestedDay
from backstop_margin.treatment import Treatment

if TYPE_CHECKING:
    from backstop_margin.breakdown import Breakdown, Scenario
    from backstop_margin.calculator import Calculator
    from backstop_margin.model.history import History

__all__ = [
    "Book",
    "Breakdown",
    "Calculator",
    "History",
    "Holdings",
    "Master",
    "Part",
    "Scenario",
    "State",
    "TestedDay",
    "Treatment",
    "backtest",
    "book_of",
    "breakdown",
    "calculator",
    "calls_today",
    "days_to_test",
    "deficiencies_by_day",
    "latest_deposits",
    "latest_doubts",
    "market_history",
    "master_with",
    "not_calculated",
    "parameters_of",
    "portfolio_dv01s",
    "with_backtesting_charge",
    "with_minimum_margin",
]

Stress = tuple[date, date] | None


def latest_deposits(state: State) -> list[MemberCalculated]:
    return [last.deposit for _, member in sorted(state.members.items()) for last in member.calculations[-1:]]


def calls_today(state: State) -> list[IntradayDepositCalled]:
    called = (member for _, member in sorted(state.members.items()) if member.called_on == state.today)
    return [call for member in called for call in member.calls]


def latest_doubts(state: State) -> list[tuple[str, Doubt]]:
    """What was wrong with the data behind each member's last deposit."""
    return [(deposit.member, doubt) for deposit in latest_deposits(state) for doubt in deposit.doubts]


def not_calculated(state: State) -> list[tuple[str, str]]:
    """Each member whose last calculation was refused, with each cause. Only a house of format 1 has any."""
    return [(name, cause) for name, member in sorted(state.members.items()) for cause in member.refusal]


def breakdown(state: State, member: str, portfolio: str, day: date, noticed: VarCharge | Cents) -> "Breakdown | None":
    from backstop_margin.breakdown import breakdown

    return breakdown(state, member, portfolio, day, noticed)


def deficiencies_by_day(state: State, member: str, portfolio: str, intraday: bool) -> dict[date, Cents]:
    """Those on record, largest first."""
    held = state.members[member].portfolios.get(portfolio) if member in state.members else None
    tests = sorted(held.backtests(intraday).values() if held else (), key=lambda test: -test.deficiency)
    return {test.date: test.deficiency for test in tests if test.deficiency and test.date > state.backtests_after}


def book_of(positions: Iterable[PositionRow], sensitivities: Iterable[SensitivityRow]) -> Book:
    held, sensitive = by_portfolio(positions), by_portfolio(sensitivities)
    book: Book = {}
    for key in sorted(held.keys() | sensitive.keys()):
        book.setdefault(key[0], {})[key[1]] = Holdings(positions_of(held.get(key, [])), sensitive.get(key, []))
    return book


def master_with(master: Master, rows: Iterable[SecurityRow]) -> Master:
    """The security master after `margin.record_securities`."""
    return {**master, **{entry.security: entry for entry in changed_securities(master, rows)}}


def portfolio_dv01s(rows: Iterable[SensitivityRow]) -> Iterator[tuple[str, str, Dv01s]]:
    """By member and portfolio."""
    return ((*key, vendor_dv01s(own)) for key, own in by_portfolio(rows).items())


def parameters_of(
    rules: MarginRules,
    stress: Stress,
    groups: Sequence[GroupRow] | None,
    haircuts: Sequence[HaircutRow],
    minimum_margin: bool = False,
) -> Parameters:
    checked = None if groups is None else checked_groups(groups, rules)
    return Parameters(stress, checked, checked_haircuts(haircuts), minimum_margin)


def market_history(levels: Levels, rules: MarginRules) -> "History":
    from backstop_margin.model.history import History

    return History(levels, rules.liquidation_days.value)


def calculator(
    history: "History",
    as_of: date,
    book: Book,
    rules: MarginRules,
    parameters: Parameters,
    confidence: Decimal,
    master: Master | None = None,
) -> "Calculator":
    from backstop_margin.calculator import Calculator

    return Calculator(history, as_of, book, rules, parameters, confidence, master)


def days_to_test(history: "History", first: date | None, last: date | None, rules: MarginRules) -> list[date]:
    from backstop_margin.model.backtest import days_to_test

    return days_to_test(history, first, last, rules)


def backtest(
    history: "History", days: Sequence[date], dv01s: Dv01s, rules: MarginRules, confidence: Decimal, stress: Stress
) -> list[TestedDay]:
    from backstop_margin.model.backtest import run_backtest

    return run_backtest(history, days, dv01s, rules, confidence, stress)


def with_minimum_margin(
    history: "History", tested: Sequence[TestedDay], dv01s: Dv01s, rules: MarginRules, level: Decimal, stress: Stress
) -> list[TestedDay]:
    from backstop_margin.model import backtest

    return backtest.with_minimum_margin(history, tested, dv01s, rules, level, stress)


def with_backtesting_charge(history: "History", tested: Sequence[TestedDay], rules: MarginRules) -> list[TestedDay]:
    from backstop_margin.model import backtest

    return backtest.with_backtesting_charge(history, tested, rules)
