"""Deposits, uses of the Clearing Fund, and readmission."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from backstop.contracts.events.clearing_fund import ReadmissionPriced
from backstop.contracts.notices import clearing_fund as notices
from backstop.contracts.notices.credits import InterestCreditedNotice
from backstop.money import round_half_up, usd
from backstop.topology import MEMBERSHIP
from backstop_membership.queries import spared_with_interest
from backstop_views.explaining.derivation import exactly, rule_4
from backstop_views.explaining.replaying import replay
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil


@steps.register
def _deficiency(notice: notices.DeficiencyNotice, case: Case) -> Iterator[Step]:
    yield recorded("Required Fund Deposit", notice.required, "The last that was calculated or recorded")
    yield recorded("Less its deposit", -notice.actual, "As recorded, less what has been applied or returned since")
    yield "To add", "", notice.amount, rule_4(case.rulebook)


@steps.register
def _excess(notice: notices.ExcessNotice, case: Case) -> Iterator[Step]:
    rule = case.rulebook.clearing_fund.unpaid_obligation_withholds_excess.cite
    yield recorded("Asked for", notice.returned + notice.withheld)
    working = "What would cut into the most that any one ground retains"
    yield from unless_nil(("Less what is withheld", working, -notice.withheld, rule))
    yield "Returned", "", notice.returned, rule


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
    yield "Not repaid", f"What was used under {notice.use}, less its repayments", amount, rule


@steps.register
def _readmission(notice: notices.ReadmissionNotice, case: Case) -> Iterator[Step]:
    margin = case.rulebook.clearing_fund.readmission_interest_margin
    rule = margin.cite if margin else rule_4(case.rulebook)
    history = replay(case.source, MEMBERSHIP, [ReadmissionPriced.type])
    priced = (state for state, (_, _, event) in history if isinstance(event, ReadmissionPriced))
    state = next(islice(priced, len(case.earlier(notices.ReadmissionNotice)), None))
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


@steps.register
def _interest(notice: InterestCreditedNotice, case: Case) -> Iterator[Step]:
    working = "In proportion to the relief that the readmitted member's payment gave it"
    yield "Its share of the interest", working, notice.amount, rule_4(case.rulebook)
