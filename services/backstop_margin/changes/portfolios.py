"""What each Margin Portfolio holds, and its backtests."""

from dataclasses import replace

from backstop.contracts.commands.margin import ChargesRow
from backstop.service import Evolve
from backstop_margin import events
from backstop_margin.holdings import Holdings
from backstop_margin.state import Portfolio, State

evolve = Evolve[State]()


def _portfolio(state: State, member: str, name: str) -> Portfolio:
    portfolios = state.members[member].portfolios
    if name not in portfolios:
        portfolios[name] = Portfolio(ChargesRow(member=member, portfolio=name))
    return portfolios[name]


def _hold(portfolio: Portfolio, holdings: Holdings) -> None:
    if holdings != portfolio.holdings:
        portfolio.holdings = holdings
        portfolio.revision += 1


@evolve
def _positions(state: State, event: events.PositionsRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    _hold(portfolio, replace(portfolio.holdings, positions=event.positions))


@evolve
def _sensitivities(state: State, event: events.SensitivitiesRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    _hold(portfolio, replace(portfolio.holdings, sensitivities=event.rows))
    portfolio.sensitivities_on = state.today


@evolve
def _defined(state: State, event: events.PortfolioDefined) -> None:
    _portfolio(state, event.member, event.portfolio).affiliates = event.affiliates


@evolve
def _charges(state: State, event: events.ChargesRecorded) -> None:
    for row in event.rows:
        portfolio = _portfolio(state, row.member, row.portfolio)
        portfolio.charges, portfolio.charges_on = row, state.today


@evolve
def _backtests_opened(state: State, event: events.BacktestsOpened) -> None:
    """A day calculated again replaces its regular test. Each intraday portfolio is tested."""
    oldest = state.backtests_after
    for test in event.tests:
        portfolio = _portfolio(state, test.member, test.portfolio)
        kept = (t for t in portfolio.open_backtests if t.day != test.day or t.intraday or test.intraday)
        portfolio.open_backtests = [t for t in (*kept, test) if t.day > oldest]


@evolve
def _backtests_closed(state: State, event: events.BacktestsClosed) -> None:
    oldest = state.backtests_after
    for row in event.rows:
        portfolio = _portfolio(state, row.member, row.portfolio)
        results = portfolio.intraday_backtests if row.intraday else portfolio.regular_backtests
        results[row.date] = row
        for day in [day for day in results if day <= oldest]:
            del results[day]
        closed = (row.date, row.intraday)
        portfolio.open_backtests = [test for test in portfolio.open_backtests if (test.day, test.intraday) != closed]
