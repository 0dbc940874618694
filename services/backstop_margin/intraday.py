"""Intraday Supplemental Fund Deposits (GSD Rules 1 and 4). The filing gives the power, and no formula."""

from collections.abc import Iterator
from fractions import Fraction

from backstop.contracts.base import Event
from backstop.contracts.commands.margin import CallIntraday, CheckIntraday
from backstop.contracts.events.margin import IntradayDepositCalled
from backstop.money import Cents, usd
from backstop.service import Refusal
from backstop_margin.assessment import Assessor
from backstop_margin.backtesting import modelled_margin
from backstop_margin.doubts import doubts_of
from backstop_margin.events import BacktestsOpened, OpenBacktest
from backstop_margin.state import State


def intraday_call(var_charge: Cents, covered: Cents, thresholds: CheckIntraday) -> Cents:
    """The whole rise, if it reaches both thresholds."""
    rise = max(0, var_charge - covered)
    return rise if rise >= thresholds.threshold and rise >= covered * Fraction(thresholds.threshold_rate or 0) else 0


def check(state: State, command: CheckIntraday) -> Iterator[Event]:
    """Today's deposit covers the VaR Charge that it was calculated on, and whatever has been called since."""
    state.check_division(state.rules.division)
    state.check_business_day()
    members = state.margined_on(state.today)
    in_force = {
        name: earlier for name, member in members.items() if (earlier := member.calculation_before(state.today))
    }
    if not in_force:
        raise Refusal("no calculated deposit is in force today: send margin.calculate on the Business Day before")
    assessor, tests = Assessor(state), []
    for name, earlier in in_force.items():
        for portfolio, (var, dv01s, _, findings) in assessor.assess(name).items():
            at_start, held = earlier.var_charge(portfolio), members[name].portfolios[portfolio]
            covered = (at_start.amount if at_start else 0) + members[name].called(state.today, portfolio)
            # A portfolio that is still the start of the day's has the regular backtest, and needs no other.
            if held.revision != earlier.revisions.get(portfolio):
                # The test is of what was held when the positions were taken, so it leaves out the call that they cause.
                margin = modelled_margin(covered, var)
                tests.append(
                    OpenBacktest(
                        member=name, portfolio=portfolio, day=state.today, intraday=True, dv01s=dv01s, margin=margin
                    )
                )
            if amount := intraday_call(var.calculated, covered, command):
                reason = f"its VaR Charge is now {usd(var.calculated)}, of which {usd(covered)} is covered"
                doubts = doubts_of(portfolio, (finding for finding in findings if finding.holds), held.unknown_rows)
                yield IntradayDepositCalled(
                    member=name, portfolio=portfolio, amount=amount, reason=reason, doubts=doubts
                )
    yield BacktestsOpened(tests=tests)


def call(state: State, command: CallIntraday) -> Iterator[Event]:
    state.check_portfolio(command.member, command.portfolio)
    state.check_business_day()
    if not state.members[command.member].is_active_on(state.today):
        raise Refusal(f"{command.member} is not an active member of {state.rules.division} on {state.today}")
    yield IntradayDepositCalled(**dict(command))
