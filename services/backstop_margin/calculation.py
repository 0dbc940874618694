"""The daily calculation (GSD Rule 4 §1b)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.margin import Calculate
from backstop.contracts.events.calculated_deposits import CalculatedDeposit, DepositsCalculated
from backstop.contracts.events.margin import CalculationRefused
from backstop.service import Refusal
from backstop_margin.assessment import Assessor
from backstop_margin.backtesting import close_backtests, modelled_margin
from backstop_margin.deposit import netting_member_capital, required_fund_deposit
from backstop_margin.events import BacktestsOpened, OpenBacktest
from backstop_margin.movement import movement
from backstop_margin.state import State


def calculate(state: State, command: Calculate) -> Iterator[Event]:
    """A member that cannot be calculated is told why and keeps its last deposit. The others go on."""
    division, effective_on = state.rules.division, state.calendar.after(state.today)
    state.check_business_day()
    if not (members := state.margined_on(effective_on)):
        raise Refusal(f"no {division} member has a Margin Portfolio: send margin.record_positions first")
    assessor = Assessor(state)
    yield from close_backtests(state, assessor.history)

    deposits, tests = {}, []
    for name, member in members.items():
        assessed, causes = assessor.assess(name)
        try:
            netting_member_capital(member)
        except Refusal as refusal:
            causes.append(str(refusal))
        if causes:
            yield CalculationRefused(member=name, intraday=False, causes=causes)
            continue
        var_charges = {portfolio: var for portfolio, (var, _) in assessed.items()}
        deposit = required_fund_deposit(state, name, var_charges, effective_on, assessor.last_curve)
        yield deposit.model_copy(update={"movement": movement(assessor, deposit)})
        deposits[name] = CalculatedDeposit(required=deposit.required, excluded=deposit.excluded)
        tests += [
            OpenBacktest(
                member=name,
                portfolio=portfolio,
                day=state.today,
                intraday=False,
                dv01s=dv01s,
                margin=modelled_margin(var),
            )
            for portfolio, (var, dv01s) in assessed.items()
        ]
    if deposits:
        yield BacktestsOpened(tests=tests)
        yield DepositsCalculated(division=division, effective_on=effective_on, deposits=deposits)
