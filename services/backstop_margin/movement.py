"""Why a deposit moved since the day before: positions, market or charges."""

from backstop.contracts.events.margin import MemberCalculated, Movement, VarCharge
from backstop.money import Cents
from backstop.service import Refusal
from backstop_margin.assessment import Assessor
from backstop_margin.state import Calculation, Portfolio


def movement(assessor: Assessor, deposit: MemberCalculated) -> Movement | None:
    """Change the positions, then the market. The rest is charges, with any change of rates or confidence level."""
    member = assessor.state.members[deposit.member]
    earlier = member.calculation_before(assessor.state.today)
    if earlier is None:
        return None
    before = {amount.portfolio: amount.var_charge for amount in earlier.deposit.portfolios}
    positions = market = 0
    for amount in deposit.portfolios:
        name, now = amount.portfolio, amount.var_charge
        if name not in before:
            positions += now.amount
            continue
        traded, marked = _steps(assessor, member.portfolios[name], earlier, before[name], now)
        positions += traded - before[name].amount
        market += marked - traded
    previous = earlier.deposit.required
    rest = deposit.required - previous - positions - market
    return Movement(since=earlier.day, previous=previous, positions=positions, market=market, charges=rest)


def _steps(
    assessor: Assessor, portfolio: Portfolio, earlier: Calculation, then: VarCharge, now: VarCharge
) -> tuple[Cents, Cents]:
    """Today's positions under the earlier parameters: on the earlier market, and then on today's."""
    state, basis = assessor.state, (portfolio.holdings, earlier.parameters, then.confidence)
    changed = portfolio.revision != earlier.revisions[portfolio.charges.portfolio]
    traded, marked = then, now
    try:
        if changed:
            traded = assessor.var_on(earlier.day, earlier.deposit.last_curve, *basis, then.method == "margin_proxy")
        if (earlier.parameters, then.confidence) != (state.parameters, now.confidence):
            marked = assessor.var_on(state.today, assessor.last_curve, *basis, now.method == "margin_proxy")
    except Refusal:
        # The earlier day lacked a rate or a factor that is needed now, so the steps cannot be told apart.
        return (now.amount, now.amount) if changed else (then.amount, then.amount)
    return traded.amount, marked.amount
