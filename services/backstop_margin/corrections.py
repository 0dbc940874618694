"""Taking back a mistake that no later figure would replace. Each counts from the next calculation."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands import margin_corrections as commands
from backstop.contracts.events.margin import IntradayCallCancelled
from backstop.money import usd
from backstop.risk_factors import factor_name
from backstop.service import Refusal, some_of
from backstop_margin import events
from backstop_margin.state import State


def remove_market_data(state: State, command: commands.RemoveMarketData) -> Iterator[Event]:
    state.check_division(state.rules.division)
    day, factor = command.day, command.factor and factor_name(command.factor)
    if day is None and factor is None:
        raise Refusal("give the day, the factor or both")
    factors = [name for name, levels in state.levels.items() if factor in (None, name) and (not day or day in levels)]
    if not factors:
        raise Refusal(f"no level{f' of {factor}' if factor else ''} is recorded{f' for {day}' if day else ''}")
    yield events.LevelsRemoved(factors=sorted(factors), day=day, reason=command.reason)


def remove_securities(state: State, command: commands.RemoveSecurities) -> Iterator[Event]:
    state.check_division(state.rules.division)
    if absent := sorted({*command.securities} - state.securities.keys()):
        raise Refusal(f"the security master has no {some_of(absent)}")
    yield events.SecuritiesRemoved(securities=sorted({*command.securities}), reason=command.reason)


def remove_portfolio(state: State, command: commands.RemovePortfolio) -> Iterator[Event]:
    state.check_portfolio(command.member, command.portfolio)
    if called := state.members[command.member].called(state.today, command.portfolio):
        raise Refusal(f"{usd(called)} is called today for the portfolio: send margin.cancel_call first")
    yield events.PortfolioRemoved(**dict(command))


def remove_backtest(state: State, command: commands.RemoveBacktest) -> Iterator[Event]:
    state.check_portfolio(command.member, command.portfolio)
    if command.day not in state.members[command.member].portfolios[command.portfolio].backtests(command.intraday):
        kind = "intraday" if command.intraday else "regular"
        raise Refusal(f"portfolio {command.portfolio} of {command.member} has no {kind} backtest of {command.day}")
    yield events.BacktestRemoved(**dict(command))


def cancel_blackout(state: State, command: commands.CancelBlackout) -> Iterator[Event]:
    state.check_division(state.rules.division)
    if command.first_day not in (days := sorted((period.first_day for period in state.blackouts), reverse=True)):
        begin = some_of([str(day) for day in days]) or "no day"
        raise Refusal(f"no Blackout Period begins on {command.first_day}: those declared begin on {begin}")
    yield events.BlackoutCancelled(**dict(command))


def cancel_call(state: State, command: commands.CancelIntradayCall) -> Iterator[Event]:
    """An earlier day's call needs no cancelling, as the next deposit took its place."""
    member, portfolio = command.member, command.portfolio
    state.check_portfolio(member, portfolio)
    called = state.members[member].called(state.today, portfolio)
    amount = command.amount or called
    if not 0 < amount <= called:
        stands = f"only {usd(called)}" if called else "nothing"
        raise Refusal(f"{stands} is called today for portfolio {portfolio} of {member}")
    yield IntradayCallCancelled(
        member=member, portfolio=portfolio, amount=amount, remaining=called - amount, reason=command.reason
    )
