"""The daily calculation (GSD Rule 4 §1b)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.margin import Calculate
from backstop.contracts.events.calculated_deposits import CalculatedDeposit, DepositsCalculated
from backstop.service import Refusal
from backstop_margin.assessment import Assessor
from backstop_margin.backtesting import close_backtests, modelled_margin
from backstop_margin.deposit import required_fund_deposit
from backstop_margin.doubts import doubts_of
from backstop_margin.events import BacktestsOpened, OpenBacktest
from backstop_margin.movement import movement
from backstop_margin.state import State


def calculate(state: State, command: Calculate) -> Iterator[Event]:
    """Every member gets a deposit, whatever is wrong with its data."""
    division, effective_on = state.rules.division, state.calendar.after(state.today)
    state.check_business_day()
    if not (members := state.margined_on(effective_on)):
        raise Refusal(f"no {division} member has a Margin Portfolio: send margin.record_positions first")
    assessor = Assessor(state)
    yield from close_backtests(state, assessor.today.market)

    deposits, tests = {}, []
    for name, member in members.items():
        assessed = assessor.assess(name)
        var_charges = {portfolio: found.var for portfolio, found in assessed.items()}
        last_curve = min((found.last_curve for found in assessed.values() if found.last_curve), default=None)
        deposit = required_fund_deposit(state, name, var_charges, effective_on, last_curve)
        doubts = [
            doubt
            for portfolio, found in assessed.items()
            for doubt in doubts_of(portfolio, found.findings, member.portfolios[portfolio].unknown_rows)
        ]
        moved = movement(assessor, deposit, assessed)
        yield deposit.model_copy(update={"movement": moved, "doubts": doubts + deposit.doubts})
        deposits[name] = CalculatedDeposit(required=deposit.required, excluded=deposit.excluded)
        tests += [
            OpenBacktest(
                member=name,
                portfolio=portfolio,
                day=state.today,
                intraday=False,
                dv01s=found.dv01s,
                margin=modelled_margin(found.var.amount, found.var),
            )
            for portfolio, found in assessed.items()
        ]
    yield BacktestsOpened(tests=tests)
    yield DepositsCalculated(division=division, effective_on=effective_on, deposits=deposits)
