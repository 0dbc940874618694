"""The size of the CCLF, and a member's part of it."""

from collections.abc import Iterable, Iterator
from itertools import islice

from backstop.contracts.events.cclf import EstimatesIssued, Sizing
from backstop.contracts.notices import cclf as notices
from backstop.contracts.notices.cclf_financing import (
    CclfClosedOutNotice,
    CclfRepurchasedNotice,
    CclfTransactionOpenedNotice,
)
from backstop.money import Cents
from backstop.topology import CCLF
from backstop_views.explaining.workings.case import Case, Step, checked, steps, unless_nil
from backstop_views.tables.cclf_explanation import facility_steps, individual_steps

FILING = " (SR-FICC-2017-002)"
LIMIT, MONITORING, REPORT = (f"GSD Rule 22A §2a{clause}{FILING}" for clause in ("(b)(i)(F)", "(b)(vii)", "(c)"))
_CALLABLE = "The room of all members together, without defaulters, leavers and open repos"


def in_effect(case: Case) -> tuple[int, Sizing]:
    number = case.earlier(notices.CclfInEffectNotice)[-1].sizing
    return number, case.source.states.cclf.sizings[number].sized.sizing


def lent(case: Case, member: str) -> Cents:
    """The Purchase Prices of its open repos."""
    changes = case.earlier(CclfTransactionOpenedNotice, CclfRepurchasedNotice, CclfClosedOutNotice, member=member)
    return sum(n.amount if isinstance(n, CclfTransactionOpenedNotice) else -n.amount for n in changes)


def _cited(some: Iterable[Step]) -> Iterator[Step]:
    return ((step, working, amount, rule + FILING) for step, working, amount, rule in some)


@steps.register
def _study(notice: notices.StudyFigures, case: Case) -> Iterator[Step]:
    yield from _cited(facility_steps(notice))
    if isinstance(notice, notices.CclfAssessedNotice):
        yield "The CCLF in effect", f"Under sizing {in_effect(case)[0]}", notice.total_in_effect, MONITORING


@steps.register
def _announced(
    notice: notices.CclfInEffectNotice | notices.CclfIncreaseNotice | notices.CclfNoTierReachedNotice, case: Case
) -> Iterator[Step]:
    sized = case.source.states.cclf.sizings[notice.sizing].sized
    if isinstance(notice, notices.CclfIncreaseNotice):
        yield "The CCLF until then", "Under the sizing that this one follows", notice.previous_total, MONITORING
        yield from unless_nil(("No longer callable", "The amounts of defaulters and leavers", sized.lost, MONITORING))
    yield from _cited(facility_steps(sized.sizing))


@steps.register
def _estimate(notice: notices.CclfEstimateNotice, case: Case) -> Iterator[Step]:
    issued = case.source.events(CCLF, [EstimatesIssued.type])
    _, _, event = next(islice(issued, len(case.earlier(notices.CclfEstimatedNotice)) - 1, None))
    assert isinstance(event, EstimatesIssued)
    yield from _cited([*facility_steps(event.sizing), *individual_steps(event.sizing, notice.member)])


@steps.register
def _funding(notice: notices.CclfFundingReportNotice, case: Case) -> Iterator[Step]:
    number, sizing = in_effect(case)
    yield from _cited(facility_steps(sizing))
    if notice.member in sizing.shares:
        yield from _cited(individual_steps(sizing, notice.member))
    else:
        yield "Individual Total Amount", f"It has no part in sizing {number}", notice.total, REPORT
    yield checked("Less its open repos", "Opened, less ended", -notice.financed, -lent(case, notice.member), LIMIT)
    yield "Undrawn", "What is left, and never less than nothing", notice.available, LIMIT
    if notice.callable_total not in (None, notice.aggregate_total):
        yield "What can be called", _CALLABLE, notice.callable_total or 0, LIMIT
    if notice.liquidity_requirement is not None:
        working = f"The largest need of a family on {notice.requirement_day}"
        yield "Liquidity requirement", working, notice.liquidity_requirement, REPORT


@steps.register
def _exceeded(notice: notices.CclfFacilityExceededNotice, case: Case) -> Iterator[Step]:
    yield "Aggregate Total Amount", f"Under sizing {in_effect(case)[0]}", notice.aggregate_total, MONITORING
    working = f"The Receive Obligations and Funds-Only Settlement Amounts of {notice.family} on {notice.day}"
    yield "Liquidity Need", working, notice.need, "GSD Rule 1" + FILING
    yield "Less what can be called", "Of the Aggregate Total Amount", notice.excess - notice.need, LIMIT
    yield "Excess", "", notice.excess, MONITORING


@steps.register
def _commitments(notice: notices.CclfCommitmentsChangedNotice, case: Case) -> Iterator[Step]:
    yield "Aggregate Total Amount", f"Under sizing {in_effect(case)[0]}", notice.aggregate_total, MONITORING
    for member, amount in notice.lost.items():
        yield f"Less {member}'s Individual Total Amount", "It no longer lends", -amount, MONITORING
    yield from unless_nil(("Lost in all", "", lost := -sum(notice.lost.values()), MONITORING))
    drawn = notice.callable_total - notice.aggregate_total - lost
    yield from unless_nil(("Less the open repos of the rest", "Each up to its own amount", drawn, LIMIT))
    yield "What can be called", "", notice.callable_total, LIMIT
