"""A Required Fund Deposit, its parts, and intraday calls."""

from collections.abc import Iterator

from backstop.contracts.events.margin import PortfolioAmount
from backstop.contracts.notices import margin as notices
from backstop.money import Cents, usd
from backstop_notifications.queries import CHARGE_NAMES, PREMIUM, deposit_components
from backstop_views.explaining.derivation import read_as
from backstop_views.explaining.workings.case import Case, Step, recorded, steps, unless_nil

DEFINITIONS, DEPOSIT = (f"GSD Rule {section} (SR-FICC-2018-001)" for section in ("1", "4 §1b"))
MODEL = read_as(DEFINITIONS, "the filing leaves the model's details to the corporation, and these are Backstop's")

_WORKINGS = {
    "VaR Charge": "Of all its portfolios",
    "cross-margining reduction": "As recorded today, and no more than the VaR Charge",
    CHARGE_NAMES["blackout_adjustment"]: "Its net mortgage collateral x the pay-down rate, as far as it is phased in",
    CHARGE_NAMES["blackout_charge"]: "Midway between its two largest blackout deficiencies, as far as it still applies",
    "reductions not used": "No reduction takes a portfolio below zero",
    "top-up to the minimum": "Its minimum deposit, less the amounts above",
}


def _var_charge(portfolio: PortfolioAmount) -> Iterator[Step]:
    var, of = portfolio.var_charge, f"of portfolio {portfolio.portfolio}"
    simulated = f"The loss that {var.confidence:%} of {var.scenarios:,} historical scenarios do not exceed"
    proxy = var.proxy if var.scenarios else var.volatility * (var.method == "margin_proxy")
    yield from unless_nil(
        (f"Model {of}", simulated, var.volatility - proxy, MODEL),
        (f"Margin Proxy {of}", "Each group's net position x its rate", proxy, DEFINITIONS),
        ("Minimum margin", "Its scenarios at today's volatility, with any Margin Proxy", var.minimum_margin, MODEL),
        ("VaR Floor", "Each group's long and short positions x its percentage", var.floor, DEFINITIONS),
        ("Haircuts", "Each position outside the model x its rate", var.haircuts, DEPOSIT),
    )
    working = "The greatest of the model with its proxy, the minimum margin and the floor, plus haircuts"
    if var.held > var.calculated:
        yield "On today's data", working, var.calculated, DEFINITIONS
        working = "Its last VaR Charge, which doubtful data does not lower"
    yield f"VaR Charge {of}", working, var.amount, DEFINITIONS


def _workings(notice: notices.RequiredFundDepositNotice) -> dict[str, str]:
    workings = dict(_WORKINGS)
    for kind in "regular", "intraday":
        charged = [p for p in notice.portfolios if getattr(p, f"{kind}_backtesting_charge")]
        covered = (getattr(portfolio, f"{kind}_coverage") for portfolio in charged)
        counts = " and ".join(f"{each.deficiencies} in {each.days} days" for each in covered)
        workings[CHARGE_NAMES[f"{kind}_backtesting_charge"]] = f"The third largest of its deficiencies: {counts}"
    workings[PREMIUM] = (
        f"({usd(notice.var_charge)} less capital of {usd(notice.capital)}) x the ratio, {notice.excess_capital_ratio}"
    )
    for adjusted in notice.adjustments:
        workings[CHARGE_NAMES.get(adjusted.charge, PREMIUM)] = f"As the corporation adjusted it: {adjusted.reason}"
    return workings


@steps.register
def _deposit(notice: notices.RequiredFundDepositNotice, case: Case) -> Iterator[Step]:
    for portfolio in notice.portfolios:
        yield from _var_charge(portfolio)
    workings = _workings(notice)
    for name, amount in deposit_components(notice).items():
        if amount and (name != "VaR Charge" or len(notice.portfolios) > 1):
            step = name[0].upper() + name[1:]
            yield (step, workings[name], amount, DEPOSIT) if name in workings else recorded(step, amount)
    yield "Required Fund Deposit", "The VaR Charge, with the amounts after it", notice.required, DEPOSIT
    if any(doubt.kind == "capital" and doubt.holds for doubt in notice.doubts):
        yield recorded("Netting Member Capital", notice.capital, "The last figure that could be used")
    if moved := notice.movement:
        yield "The deposit before", f"As calculated on {moved.since}", moved.previous, DEPOSIT
        yield "Moved by positions", "Today's positions on that day's market, less that day's", moved.positions, ""
        yield "Moved by the market", "Today's positions on today's market, less on that day's", moved.market, ""
        yield "Moved by charges", "The rest, with any change of parameters", moved.charges, ""
        yield "Moved in all", "The deposit, less the one before", notice.required - moved.previous, ""


def _called_today(notice: notices.IntradayCallNotice | notices.IntradayCallCancelledNotice, case: Case) -> Cents:
    own = {"member": notice.member, "portfolio": notice.portfolio, "issued_on": notice.issued_on}
    called = sum(call.amount for call in case.earlier(notices.IntradayCallNotice, **own))
    return called - sum(cancelled.amount for cancelled in case.earlier(notices.IntradayCallCancelledNotice, **own))


@steps.register
def _called(notice: notices.IntradayCallNotice, case: Case) -> Iterator[Step]:
    deposits = case.earlier(notices.RequiredFundDepositNotice, member=notice.member)
    before = [deposit for deposit in deposits if deposit.issued_on != notice.issued_on][-1:]
    start = sum(p.var_charge.amount for each in before for p in each.portfolios if p.portfolio == notice.portfolio)
    covered = start + (called := _called_today(notice, case))
    # Only its reason tells a call from a check of the positions from one that operations set themselves.
    if not (before and usd(covered + notice.amount) in notice.reason and usd(covered) in notice.reason):
        yield recorded("Intraday Supplemental Fund Deposit", notice.amount, "As the corporation set it")
        return
    yield "VaR Charge now", "On the positions last recorded", covered + notice.amount, MODEL
    yield "VaR Charge in today's deposit", f"As {before[0].number} derives it", start, DEPOSIT
    yield from unless_nil(("Called earlier today", "Less what was cancelled", called, DEPOSIT))
    yield "Less what is covered", "", -covered, DEPOSIT
    yield "Intraday Supplemental Fund Deposit", "The whole rise, as it reaches the thresholds", notice.amount, DEPOSIT


@steps.register
def _cancelled(notice: notices.IntradayCallCancelledNotice, case: Case) -> Iterator[Step]:
    yield "Called today", "Less what was cancelled before", _called_today(notice, case), DEPOSIT
    yield recorded("Less what is cancelled", -notice.amount)
    yield "Still called", "", notice.remaining, DEPOSIT


@steps.register
def _adjusted(notice: notices.ChargeAdjustedNotice, case: Case) -> Iterator[Step]:
    yield recorded(CHARGE_NAMES.get(notice.charge, PREMIUM), notice.amount, "As the corporation set it")
