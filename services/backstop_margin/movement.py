"""Why a deposit moved since the day before: positions, market or charges."""

from backstop.contracts.events.margin import MemberCalculated, Movement, VarCharge
from backstop.money import Cents
from backstop_margin.assessment import Assessor
from backstop_margin.state import Calculation, Portfolio
from backstop_margin.var_charge import Assessed, var_charge

_LACKING = ("missing_rate", "unknown_factor", "too_little_history")


def movement(assessor: Assessor, deposit: MemberCalculated, assessed: dict[str, Assessed]) -> Movement | None:
    """Change the positions, then the market. The rest is charges, with any change of rates or of what is held up."""
    member = assessor.state.members[deposit.member]
    earlier = member.calculation_before(assessor.state.today)
    if earlier is None:
        return None
    removed = (amount for amount in earlier.deposit.portfolios if amount.portfolio not in assessed)
    positions, market = -sum(amount.var_charge.calculated for amount in removed), 0
    for name, now in assessed.items():
        if (then := earlier.var_charge(name)) is None:
            positions += now.var.calculated
            continue
        traded, marked = _steps(assessor, member.portfolios[name], earlier, then, now)
        positions += traded - then.calculated
        market += marked - traded
    previous = earlier.deposit.required
    rest = deposit.required - previous - positions - market
    return Movement(since=earlier.day, previous=previous, positions=positions, market=market, charges=rest)


def _steps(
    assessor: Assessor, portfolio: Portfolio, earlier: Calculation, then: VarCharge, now: Assessed
) -> tuple[Cents, Cents]:
    """Today's positions under the earlier parameters: on the earlier market, and then on today's."""
    changed = portfolio.revision != earlier.revisions.get(portfolio.charges.portfolio)
    traded, marked = None, now
    if changed:
        before = assessor.valuation(earlier.day, earlier.deposit.last_curve)
        traded = var_charge(portfolio.holdings, before, earlier.parameters, then.confidence)
    if (earlier.parameters, then.confidence) != (assessor.state.parameters, now.var.confidence):
        marked = var_charge(portfolio.holdings, assessor.today, earlier.parameters, then.confidence)
    if any(_lacking(step) - _lacking(now) for step in (traded, marked) if step):
        # The earlier day lacked a rate or a factor that is needed now, so the steps cannot be told apart.
        either = now.var.calculated if changed else then.calculated
        return either, either
    return traded.var.calculated if traded else then.calculated, marked.var.calculated


def _lacking(assessed: Assessed) -> set[tuple[str, str]]:
    return {(finding.kind, finding.security) for finding in assessed.findings if finding.kind in _LACKING}
