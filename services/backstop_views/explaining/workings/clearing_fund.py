"""Deposits, uses of the Clearing Fund, and readmission."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from backstop.contracts.events.clearing_fund import ExcessDecided, ReadmissionPriced
from backstop.contracts.notices import clearing_fund as notices
from backstop.money import round_half_up, usd
from backstop.topology import MEMBERSHIP
from backstop_membership.queries import spared_with_interest, withholdings
from backstop_views.explaining.derivation import exactly, rule_4
from backstop_views.explaining.replaying import behind
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil

_GROUNDS = {
    "unpaid_obligation": "What it owes on its notices, and at most the excess",
    "loss_allocation_cap": "Its Loss Allocation Cap, less its Required Fund Deposit, and at most the excess",
}


@steps.register
def _deficiency(notice: notices.DeficiencyNotice, case: Case) -> Iterator[Step]:
    yield recorded("Required Fund Deposit", notice.required, "The last that was calculated or recorded")
    yield recorded("Less its deposit", -notice.actual, "As recorded, less what has been applied or returned since")
    yield "To add", "", notice.amount, rule_4(case.rulebook)


@steps.register
def _excess(notice: notices.ExcessNotice, case: Case) -> Iterator[Step]:
    rule = case.rulebook.clearing_fund.unpaid_obligation_withholds_excess.cite
    state, _, _ = behind(case.source, MEMBERSHIP, ExcessDecided, len(case.earlier(notices.ExcessNotice)))
    own, asked = state.membership(notice.member, notice.division), notice.returned + notice.withheld
    deposit, required = own.actual.total + notice.returned, own.required_on(state.today)
    retained = {ground: cents for ground, cents in withholdings(state, own).items() if ground in notice.grounds}
    yield recorded("Its deposit", deposit, "Before this return")
    yield recorded("Less its Required Fund Deposit", -required, "The last that was calculated or recorded")
    yield "Excess", "", deposit - required, rule
    for ground, amount in retained.items():
        yield (
            f"Retained on the ground of {ground.replace('_', ' ')}",
            _GROUNDS.get(ground, "All of the excess"),
            amount,
            rule,
        )
    yield recorded("Asked for", asked)
    returned = min(asked, deposit - required - max(retained.values(), default=0))
    working = "At most the excess, less the most that any one ground retains"
    yield checked("Returned", working, notice.returned, returned, rule)
    yield from unless_nil(("Withheld", "The rest", notice.withheld, rule))


@steps.register
def _substituted(notice: notices.SubstitutionNotice, case: Case) -> Iterator[Step]:
    yield recorded("Securities released", notice.released)
    yield recorded("Cash put up", notice.cash)
    yield recorded("Securities put up", notice.securities)


@steps.register
def _returned(notice: notices.ReturnDueNotice | notices.ReturnedNotice, case: Case) -> Iterator[Step]:
    working = "What is left of it as " + ", ".join(form.replace("_", " ") for form in notice.forms)
    yield "Its deposit", working, notice.amount, rule_4(case.rulebook)


@steps.register
def _used(notice: notices.LiquidityUseNotice | notices.LiquidityLossNotice, case: Case) -> Iterator[Step]:
    amount = notice.unrepaid if isinstance(notice, notices.LiquidityUseNotice) else notice.amount
    rule = case.rulebook.clearing_fund.liquidity_use_days.cite
    told = [(each.issued_on, each.unrepaid) for each in case.earlier(notices.LiquidityUseNotice, use=notice.use)]
    balances = [*told, (notice.issued_on, amount)]
    yield recorded(f"Used on {balances[0][0]}", balances[0][1])
    for (_, was), (day, now) in pairwise(balances):
        yield from unless_nil(
            recorded(f"{'Less what was repaid or revised' if now < was else 'Revised'} on {day}", now - was)
        )
    yield "Not repaid", f"Of {notice.use}", amount, rule


@steps.register
def _readmission(notice: notices.ReadmissionNotice, case: Case) -> Iterator[Step]:
    margin = case.rulebook.clearing_fund.readmission_interest_margin
    rule = margin.cite if margin else rule_4(case.rulebook)
    state, _, _ = behind(case.source, MEMBERSHIP, ReadmissionPriced, len(case.earlier(notices.ReadmissionNotice)))
    losses = spared_with_interest(state, notice.member, notice.division)
    for loss in losses:
        yield f"Spared on {loss.day}", "Its share without its cap, less its share with it", loss.amount, rule
    yield checked("Spared in all", "The sum of those", notice.spared, sum(loss.amount for loss in losses), rule)
    if margin and losses:
        parts = "; ".join(f"{usd(loss.amount)} for {loss.days} days is {exactly(loss.interest)}" for loss in losses)
        working = f"Each day's federal funds rate plus {margin.value:%}, actual/360: {parts}"
        exact = sum((loss.interest for loss in losses), Fraction())
        yield checked("Interest", working, notice.interest, round_half_up(exact), rule)
    else:
        yield "Interest", "None is due", notice.interest, rule
    yield "To pay", "With the interest", notice.amount, rule
