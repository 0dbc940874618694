"""What a member has paid and still owes, from its own notices."""

from collections import Counter
from collections.abc import Iterator, Mapping

from backstop.contracts.base import Notice
from backstop.contracts.notices.allocation import (
    LossAllocationNotice,
    PaymentOverdueNotice,
    PaymentReceivedNotice,
    WithdrawalRecordedNotice,
)
from backstop.contracts.notices.clearing_fund import DepositAppliedNotice, MovedToDefaultNotice
from backstop.contracts.notices.credits import (
    CreditNotice,
    CreditRefundedNotice,
    EnforcementReversedNotice,
    PaymentReversedNotice,
)
from backstop.money import Cents
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil

Entered = (
    LossAllocationNotice
    | CreditNotice
    | PaymentReceivedNotice
    | PaymentReversedNotice
    | DepositAppliedNotice
    | MovedToDefaultNotice
    | EnforcementReversedNotice
    | CreditRefundedNotice
)
_MET_OTHERWISE = "Less what was taken from its deposit or moved to its default"
_ENTRIES: dict[type[Notice], tuple[str, int]] = {
    LossAllocationNotice: ("Its Loss Allocation Notices", 1),
    CreditNotice: ("Less its credits", -1),
    PaymentReceivedNotice: ("Less its payments", -1),
    PaymentReversedNotice: ("Payments reversed", 1),
    DepositAppliedNotice: (_MET_OTHERWISE, -1),
    MovedToDefaultNotice: (_MET_OTHERWISE, -1),
    EnforcementReversedNotice: (_MET_OTHERWISE, 1),
    CreditRefundedNotice: ("Credit refunded", 1),
}


def _rule(case: Case) -> str:
    return case.rulebook.loss_allocation.payment_days.cite


def _account(notice: Entered, case: Case, outstanding: Cents | None, credit: Cents | None) -> Iterator[Step]:
    """The account up to and with this notice. A side that the notice does not state is None."""
    totals = Counter(dict.fromkeys((step for step, _ in _ENTRIES.values()), 0))
    for each in *case.earlier(*_ENTRIES, member=notice.member, division=notice.division), notice:
        assert isinstance(each, Entered)
        step, sign = _ENTRIES[type(each)]
        totals[step] += sign * each.amount
        if isinstance(each, CreditNotice):
            totals[_MET_OTHERWISE] += each.to_deposit + each.off_its_default
    rule, balance = _rule(case), totals.total()
    yield from unless_nil(*((step, f"All so far in {notice.division}", cents, rule) for step, cents in totals.items()))
    if outstanding is not None:
        derived = max(0, balance + (credit or 0))
        yield checked("Still owed", "Its notices, less all that has met them", outstanding, derived, rule)
    if credit or outstanding is None:
        derived = (outstanding or 0) - balance
        yield checked("To its credit", "What it has paid beyond its notices", credit or 0, derived, rule)


def _by_notice(step: str, amounts: Mapping[str, Cents], case: Case) -> Iterator[Step]:
    return ((f"{step} {number}", "", amount, _rule(case)) for number, amount in amounts.items())


@steps.register
def _received(notice: PaymentReceivedNotice | PaymentReversedNotice, case: Case) -> Iterator[Step]:
    yield recorded("The payment", notice.amount)
    if isinstance(notice, PaymentReversedNotice):
        yield from _by_notice("Owed again on", notice.notices, case)
    yield from _account(notice, case, notice.outstanding, notice.credit)


@steps.register
def _enforced(notice: DepositAppliedNotice | MovedToDefaultNotice, case: Case) -> Iterator[Step]:
    yield from _by_notice("Met of the overdue", notice.notices, case)
    yield "Met in all", "", notice.amount, _rule(case)
    yield from _account(notice, case, notice.outstanding, None)


@steps.register
def _unenforced(notice: EnforcementReversedNotice, case: Case) -> Iterator[Step]:
    yield "Undone", "What had been taken from its deposit, or moved to its default", notice.amount, ""
    yield from _by_notice("Owed again on", notice.notices, case)
    yield from _account(notice, case, notice.outstanding, None)


@steps.register
def _credited(notice: CreditNotice, case: Case) -> Iterator[Step]:
    yield from unless_nil(
        ("Back to its deposit", "The part of the credit that its deposit had met", notice.to_deposit, _rule(case)),
        ("Off its default", "The part that had been moved to its default", notice.off_its_default, _rule(case)),
    )
    yield from _account(notice, case, notice.outstanding, notice.credit)


@steps.register
def _refunded(notice: CreditRefundedNotice, case: Case) -> Iterator[Step]:
    yield recorded("The refund", notice.amount)
    yield from _account(notice, case, None, notice.credit)


@steps.register
def _overdue(notice: PaymentOverdueNotice, case: Case) -> Iterator[Step]:
    [demand], rule = case.earlier(LossAllocationNotice, number=notice.notice), _rule(case)
    yield "Noticed", f"As {demand.number} derives it", demand.amount, rule
    yield from unless_nil(
        ("Less what was paid or credited", "As it stood when it fell due", notice.amount - demand.amount, rule)
    )
    yield "Unpaid", "", notice.amount, rule


@steps.register
def _capped(notice: WithdrawalRecordedNotice, case: Case) -> Iterator[Step]:
    own = notice.model_dump(include={"member", "division", "event_period", "service", "loss_allocation_cap"})
    demands = [n for n in case.earlier(LossAllocationNotice, member=notice.member) if own.items() <= dict(n).items()]
    working = "Its service deposit" if notice.service else "The greater of its Average RFD and its first day's deposit"
    working += f", as {demands[-1].number} derives it" if demands else ""
    yield "Loss Allocation Cap", working, notice.loss_allocation_cap, case.rulebook.loss_allocation.withdrawal_days.cite
