"""Adding up a Required Fund Deposit (GSD Rule 4 §1b)."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from backstop.contracts.commands.margin import BacktestRow
from backstop.contracts.events.margin import Doubt, MemberCalculated, PortfolioAmount, VarCharge
from backstop.money import Cents, round_half_up, usd
from backstop.rulebooks.margin import MarginRules
from backstop_margin import charges
from backstop_margin.adjustments import Discretion
from backstop_margin.state import Member, Portfolio, State


def netting_member_capital(member: Member) -> tuple[Cents, list[Doubt]]:
    """A figure that gives no ratio is doubtful. The last that was used then stands, or zero if there was none."""
    if member.capital is not None and member.capital > 0:
        return member.capital, []
    last = member.calculations[-1].deposit.capital if member.calculations else 0
    fault = "is missing" if member.capital is None else f"is {usd(member.capital)}, and must be more than zero"
    outcome = f"the last figure is used, {usd(last)}" if last else "no Excess Capital Premium can be calculated"
    reason = f"its Netting Member Capital {fault}, so {outcome}"
    return last, [Doubt(portfolio=None, kind="capital", securities=[], rows={}, holds=bool(last), reason=reason)]


def minimum_deposit(member: Member, rules: MarginRules) -> Cents:
    broker, terms = rules.broker_minimum.value, member.terms
    is_broker = member.kind in broker.kinds or (terms is not None and terms.broker_accounts)
    return max(broker.amount if is_broker else 0, terms.minimum if terms else 0)


def required_fund_deposit(
    state: State, name: str, var_charges: dict[str, VarCharge], day: date, last_curve: date | None
) -> MemberCalculated:
    """The portfolios' amounts, then the minimum, then special charges and the premium. `day` is when it applies."""
    member, rules = state.members[name], state.rules
    (capital, doubts), discretion = netting_member_capital(member), Discretion(member, day)
    portfolios = [
        _portfolio_amount(state, member.portfolios[p], var, day, discretion) for p, var in var_charges.items()
    ]
    var_charge = sum(var.amount for var in var_charges.values())
    unadjusted = sum(portfolio.unadjusted for portfolio in portfolios)
    top_up = max(0, minimum_deposit(member, rules) - unadjusted)
    special = sum(portfolio.special_charge for portfolio in portfolios)
    premium = discretion.amount(
        None, "excess_capital_premium", charges.excess_capital_premium(var_charge, capital, rules) if capital else 0
    )
    return MemberCalculated(
        member=name,
        division=rules.division,
        effective_on=day,
        last_curve=last_curve,
        required=unadjusted + top_up + special + premium,
        excluded=special + premium,
        var_charge=var_charge,
        unadjusted=unadjusted,
        minimum_top_up=top_up,
        special_charges=special,
        capital=capital,
        excess_capital_ratio=charges.excess_capital_ratio(var_charge, capital, rules) if capital else Decimal(0),
        excess_capital_premium=premium,
        portfolios=portfolios,
        adjustments=discretion.used,
        movement=None,
        doubts=doubts,
    )


def _portfolio_amount(
    state: State, portfolio: Portfolio, var: VarCharge, day: date, discretion: Discretion
) -> PortfolioAmount:
    """The Unadjusted GSD Margin Portfolio Amount. No reduction takes it below zero."""
    given, name, rules = portfolio.charges, portfolio.charges.portfolio, state.rules
    regular, intraday = _trailing(state, portfolio.regular_backtests), _trailing(state, portfolio.intraday_backtests)
    blackout = next((period for period in state.blackouts if period.first_day <= day <= period.last_day), None)
    in_blackout = blackout is not None

    added = {
        "gcf_premium_charge": given.gcf_premium_charge,
        "gcf_repo_event_premium": given.gcf_repo_event_premium,
        "early_unwind_intraday_charge": given.early_unwind_intraday_charge,
        "blackout_adjustment": 0,
        "blackout_charge": 0,
        "holiday_charge": 0,
    }
    if blackout is not None:
        stage = charges.blackout_stage(day, rules)
        adjustment = charges.blackout_exposure_adjustment(given.gcf_mbs_collateral, blackout.pay_down_rate)
        for charge, calculated, weight in (
            ("blackout_adjustment", adjustment, stage.adjustment),
            ("blackout_charge", charges.blackout_exposure_charge(regular, rules), stage.charge),
        ):
            added[charge] = round_half_up(discretion.amount(name, charge, calculated) * Fraction(weight))
    for charge, backtests in (("regular_backtesting_charge", regular), ("intraday_backtesting_charge", intraday)):
        added[charge] = discretion.amount(name, charge, charges.backtesting_charge(backtests, in_blackout, rules))
    if charges.is_before_holiday(day, state.calendar):
        added["holiday_charge"] = discretion.amount(name, "holiday_charge", given.holiday_charge)

    # §1b(a)(ii) allows only a reduction "calculated on the current Business Day".
    reduction = min(given.cross_margining_reduction, var.amount) if portfolio.charges_on == state.today else 0
    return PortfolioAmount(
        portfolio=name,
        var_charge=var,
        cross_margining_reduction=reduction,
        **added,
        unadjusted=max(0, var.amount - reduction + sum(added.values())),
        special_charge=given.special_charge,
        regular_coverage=charges.coverage(regular, in_blackout),
        intraday_coverage=charges.coverage(intraday, in_blackout),
    )


def _trailing(state: State, backtests: dict[date, BacktestRow]) -> list[BacktestRow]:
    oldest = state.backtests_after
    return [test for day, test in backtests.items() if day > oldest]
