"""Daily backtesting: each portfolio's margin against what it went on to lose."""

from collections.abc import Iterator
from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Event
from backstop.contracts.commands.margin import BacktestRow
from backstop.contracts.events.margin import VarCharge
from backstop.contracts.fields import LARGEST_AMOUNT
from backstop.money import Cents
from backstop_margin.events import BacktestsClosed
from backstop_margin.model.history import History
from backstop_margin.model.simulation import realised_loss
from backstop_margin.state import State


def modelled_margin(var: VarCharge) -> Cents:
    """Positions under a haircut have no simulated loss, so their haircut covers nobody else's."""
    return var.amount - var.haircuts


def close_backtests(state: State, history: History) -> Iterator[Event]:
    """Settle every test whose liquidation period has passed. Of a day's intraday tests, the worst counts."""
    worst: dict[tuple[str, str, date, bool], Cents] = {}
    for member in state.members.values():
        for portfolio in member.portfolios.values():
            for test in portfolio.open_backtests:
                # An intraday portfolio was last marked at the close of the day before.
                loss = realised_loss(history, test.day - ONE_DAY if test.intraday else test.day, test.dv01s)
                if loss is not None:
                    key = (test.member, test.portfolio, test.day, test.intraday)
                    worst[key] = max(worst.get(key, 0), min(loss - test.margin, LARGEST_AMOUNT))
    if worst:
        yield BacktestsClosed(
            rows=[
                BacktestRow(member=member, portfolio=portfolio, date=day, intraday=intraday, deficiency=deficiency)
                for (member, portfolio, day, intraday), deficiency in sorted(worst.items())
            ]
        )
