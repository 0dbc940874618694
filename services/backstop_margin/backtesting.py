"""Daily backtesting: each portfolio's margin against what it went on to lose."""

from collections.abc import Iterator
from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Event
from backstop.contracts.commands.margin import BacktestRow
from backstop.contracts.events.margin import VarCharge
from backstop.contracts.fields import LARGEST_AMOUNT
from backstop.money import Cents
from backstop_margin.events import BacktestsClosed, OpenBacktest
from backstop_margin.market import Market
from backstop_margin.model.simulation import realised_loss
from backstop_margin.state import Portfolio, State


def modelled_margin(held: Cents, var: VarCharge) -> Cents:
    """Positions that the DV01s leave out have no simulated loss, so their part of what is held covers nobody else's."""
    return max(0, held - var.haircuts - (var.proxy if var.scenarios else 0))


def close_backtests(state: State, market: Market) -> Iterator[Event]:
    """Settle every test whose liquidation period has passed. Of a day's intraday tests, the worst counts."""
    rows = [
        BacktestRow(member=member, portfolio=name, date=day, intraday=intraday, deficiency=deficiency)
        for member, held in sorted(state.members.items())
        for name, portfolio in sorted(held.portfolios.items())
        for (day, intraday), deficiency in sorted(_deficiencies(portfolio, market).items())
    ]
    if rows:
        yield BacktestsClosed(rows=rows)


def _deficiencies(portfolio: Portfolio, market: Market) -> dict[tuple[date, bool], Cents]:
    """One loss is charged for once (GSD Rule 1, "Backtesting Charge": "as needed" to reach the target).

    An intraday test spans the same days as the regular test of the evening before, so it counts only what it adds.
    So do the tests of days that had no curve of their own.
    """
    worst: dict[tuple[date, bool], Cents] = {}
    for test in portfolio.open_backtests:
        if (loss := _loss(test, market)) is not None:
            key = test.day, test.intraday
            worst[key] = max(worst.get(key, 0), min(loss - test.margin, LARGEST_AMOUNT))
    curves_by, counted = market.history.curves_by, dict[int, Cents]()
    if any(worst.values()):
        for day, row in portfolio.regular_backtests.items():
            if row.deficiency and (day, False) not in worst:
                counted[curves_by(day)] = counted.get(curves_by(day), 0) + row.deficiency
    for day, intraday in sorted(worst):
        start = curves_by(day - ONE_DAY if intraday else day)
        worst[day, intraday] = max(0, worst[day, intraday] - counted.get(start, 0))
        counted[start] = counted.get(start, 0) + worst[day, intraday]
    return worst


def _loss(test: OpenBacktest, market: Market) -> Cents | None:
    """None until a sound curve has ended the period. An intraday portfolio was last marked the evening before."""
    history, marked = market.history, test.day - ONE_DAY if test.intraday else test.day
    sound = market.curves.last_with([f for f, dv01 in test.dv01s.items() if dv01 and f in history.tenors])
    if sound is None or history.curves_by(marked) + history.horizon > history.curves_by(sound):
        return None
    return realised_loss(history, marked, test.dv01s)
