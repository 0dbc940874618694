"""What each Margin Portfolio holds, and its backtests."""

from dataclasses import replace
from operator import attrgetter

from backstop.contracts.commands.margin import ChargesRow
from backstop.service import Evolve
from backstop_margin import events
from backstop_margin.holdings import Holdings, Position
from backstop_margin.state import Portfolio, State

evolve = Evolve[State]()


def _portfolio(state: State, member: str, name: str) -> Portfolio:
    portfolios = state.members[member].portfolios
    if name not in portfolios:
        portfolios[name] = Portfolio(ChargesRow(member=member, portfolio=name))
    return portfolios[name]


def _hold(portfolio: Portfolio, holdings: Holdings) -> None:
    before = portfolio.holdings
    changed = (holdings.positions, holdings.sensitivities) != (before.positions, before.sensitivities)
    portfolio.holdings, portfolio.revision = holdings, portfolio.revision + changed


def _hold_positions(state: State, portfolio: Portfolio, positions: list[Position]) -> None:
    """Sensitivities that came just before are for these positions. Older ones go on describing what they did."""
    before = portfolio.holdings
    paired = portfolio.unpaired == "sensitivities" and before.sensitivities_on == state.today
    described = before.positions if before.described is None else before.described
    outdated = bool(before.sensitivities) and not paired and described != positions
    _hold(
        portfolio,
        replace(before, positions=positions, positions_on=state.today, described=described if outdated else None),
    )
    portfolio.unpaired = None if paired else "positions"


@evolve
def _positions(state: State, event: events.PositionsRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    _hold_positions(state, portfolio, event.positions)
    portfolio.unknown_rows = {}


@evolve
def _positions_changed(state: State, event: events.PositionsChanged) -> None:
    portfolio, sizes = _portfolio(state, event.member, event.portfolio), event.resized
    gone = {*event.closed, *(held.security for held in event.replaced)}
    kept = (held for held in portfolio.holdings.positions if held.security not in gone)
    resized = (held._replace(size=sizes[held.security]) if held.security in sizes else held for held in kept)
    _hold_positions(state, portfolio, sorted((*resized, *event.replaced), key=attrgetter("security")))
    portfolio.unknown_rows = event.unknown_rows


@evolve
def _sensitivities(state: State, event: events.SensitivitiesRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    paired = portfolio.unpaired == "positions" and portfolio.holdings.positions_on == state.today
    _hold(
        portfolio, replace(portfolio.holdings, sensitivities=event.rows, sensitivities_on=state.today, described=None)
    )
    portfolio.unpaired = None if paired else "sensitivities"


@evolve
def _removed(state: State, event: events.PortfolioRemoved) -> None:
    member = state.members[event.member]
    del member.portfolios[event.portfolio]
    member.adjustments = [kept for kept in member.adjustments if kept.portfolio != event.portfolio]
    for calculation in member.calculations:
        calculation.revisions.pop(event.portfolio, None)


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
        portfolio.unpaired = None


@evolve
def _backtests_closed(state: State, event: events.BacktestsClosed) -> None:
    oldest = state.backtests_after
    for row in event.rows:
        portfolio = _portfolio(state, row.member, row.portfolio)
        results = portfolio.backtests(row.intraday)
        results[row.date] = row
        for day in [day for day in results if day <= oldest]:
            del results[day]
        closed = (row.date, row.intraday)
        portfolio.open_backtests = [test for test in portfolio.open_backtests if (test.day, test.intraday) != closed]


@evolve
def _backtest_removed(state: State, event: events.BacktestRemoved) -> None:
    del _portfolio(state, event.member, event.portfolio).backtests(event.intraday)[event.day]
