"""A Required Fund Deposit, its parts, and intraday calls."""

from collections.abc import Iterator
from itertools import product

from backstop.contracts.events.margin import IntradayDepositCalled, MemberCalculated
from backstop.contracts.notices import margin as notices
from backstop.money import Cents, usd
from backstop.topology import MARGIN
from backstop_margin.queries import State, breakdown, deficiencies_by_day
from backstop_notifications.queries import CHARGE_NAMES, PREMIUM, deposit_components
from backstop_views.explaining.particulars import capitalised
from backstop_views.explaining.replaying import behind
from backstop_views.explaining.workings.case import Case, Step, recorded, steps, unless_nil
from backstop_views.explaining.workings.var_charges import DEFINITIONS, DEPOSIT, MODEL, var_charge_steps

_WORKINGS = {
    "VaR Charge": "Of all its portfolios",
    "cross-margining reduction": "As recorded today, and no more than the VaR Charge",
    CHARGE_NAMES["blackout_adjustment"]: "Its net mortgage collateral x the pay-down rate, as far as it is phased in",
    CHARGE_NAMES["blackout_charge"]: "Midway between its two largest blackout deficiencies, as far as it still applies",
    "reductions not used": "No reduction takes a portfolio below zero",
    "top-up to the minimum": "Its minimum deposit, less the amounts above",
}


def _state(notice: notices.RequiredFundDepositNotice | notices.IntradayCallNotice, case: Case) -> State:
    """As it was then, if the case may replay it. Otherwise as it is now, which serves until the positions change."""
    if not case.replays:
        return case.source.states.margin
    kind = IntradayDepositCalled if isinstance(notice, notices.IntradayCallNotice) else MemberCalculated
    earlier = len(case.earlier(type(notice), member=notice.member))
    state: State = behind(case.source, MARGIN, kind, earlier, lambda event: dict(event)["member"] == notice.member)[0]
    return state


def _deficiencies(notice: notices.RequiredFundDepositNotice, state: State) -> Iterator[Step]:
    """The largest, down to the one that a Backtesting Charge is."""
    rank = state.rules.backtesting_charge_rank.value
    for each, kind in product(notice.portfolios, ("regular", "intraday")):
        found = deficiencies_by_day(state, notice.member, each.portfolio, kind == "intraday")
        largest = [(day, amount) for day, amount in found.items() if day < notice.issued_on][:rank]
        if len(largest) == rank and largest[-1][1] == getattr(each, f"{kind}_backtesting_charge"):
            working = f"Portfolio {each.portfolio} lost this much more than its margin"
            yield from (
                (f"{capitalised(kind)} deficiency of {day}", working, cents, DEFINITIONS) for day, cents in largest
            )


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
    state = _state(notice, case)
    for each in notice.portfolios:
        found = breakdown(state, notice.member, each.portfolio, notice.issued_on, each.var_charge)
        yield from var_charge_steps(each.portfolio, each.var_charge, found, case)
    yield from _deficiencies(notice, state)
    workings = _workings(notice)
    for name, amount in deposit_components(notice).items():
        if amount and (name != "VaR Charge" or len(notice.portfolios) > 1):
            step = capitalised(name)
            yield (step, workings[name], amount, DEPOSIT) if name in workings else recorded(step, amount)
    yield "Required Fund Deposit", "The VaR Charge, with the amounts after it", notice.required, DEPOSIT
    for doubt in (doubt for doubt in notice.doubts if doubt.kind == "capital"):
        if (given := state.members[notice.member].capital) is not None and usd(given) in doubt.reason:
            yield recorded("Netting Member Capital as given", given)
        yield from unless_nil(recorded("Netting Member Capital", notice.capital, "The last figure that could be used"))
    if moved := notice.movement:
        yield "The deposit before", f"As calculated on {moved.since}", moved.previous, DEPOSIT
        yield "Moved by positions", "Today's positions on that day's market, less that day's", moved.positions, ""
        yield "Moved by the market", "Today's positions on today's market, less on that day's", moved.market, ""
        yield "Moved by charges", "The rest, with any change of parameters", moved.charges, ""
        yield "Moved in all", "The deposit, less the one before", notice.required - moved.previous, ""


def _called_today(notice: notices.IntradayCallNotice | notices.IntradayCallCancelledNotice, case: Case) -> Cents:
    own = {"member": notice.member, "portfolio": notice.portfolio, "issued_on": notice.issued_on}
    return case.net(notices.IntradayCallNotice, notices.IntradayCallCancelledNotice, **own)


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
    if now := breakdown(
        _state(notice, case), notice.member, notice.portfolio, notice.issued_on, covered + notice.amount
    ):
        yield from var_charge_steps(notice.portfolio, now.var, now, case)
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
