"""A loss, what meets it before the members do, and what nobody is left to meet."""

from collections.abc import Iterator

from backstop.contracts.notices import credits
from backstop.contracts.notices.allocation import (
    RecoveryCreditedNotice,
    ServiceLossPassedOnNotice,
    UnallocatedNotice,
)
from backstop.contracts.notices.bank import SuspenseClearedNotice, SuspenseOpenedNotice
from backstop.contracts.notices.contribution import ContributionAppliedNotice, ContributionToppedUpNotice
from backstop.contracts.notices.corrections import CapitalDiffersNotice, CorporationRevisedNotice, LossRestatedNotice
from backstop.contracts.notices.membership import DefaultLossNotice, ReceiptNotice
from backstop_views.explaining.derivation import rule_4
from backstop_views.explaining.workings.case import Case, Step, recorded, steps, unless_nil

_OWN_RESOURCES = "Its deposit and then its receipts, as far as the loss needs them"


def _allocation(case: Case) -> str:
    return case.rulebook.loss_allocation.event_period_days.cite


def _contribution(case: Case) -> str:
    return case.rulebook.loss_allocation.contribution_share.cite


@steps.register
def _claim(notice: DefaultLossNotice | LossRestatedNotice, case: Case) -> Iterator[Step]:
    rest = notice.claim - notice.loss + notice.resources_applied
    if isinstance(notice, LossRestatedNotice):
        yield recorded("The loss before", notice.was, "All that had been reported for the event")
        yield recorded("The loss now", notice.loss, "As operations corrected it")
        other = "Less what has been recovered", "", rest, _allocation(case)
    else:
        yield recorded("The loss", notice.loss, "As operations reported it")
        other = "From earlier reports", "Their losses, less its resources and all recoveries", rest, _allocation(case)
    if notice.member is not None:
        yield "Less its own resources", _OWN_RESOURCES, -notice.resources_applied, rule_4(case.rulebook)
        yield from unless_nil(other)
        yield "The claim on it", "Charging others waives none of it", notice.claim, _allocation(case)


@steps.register
def _receipt(notice: ReceiptNotice, case: Case) -> Iterator[Step]:
    yield recorded("Received", notice.amount)
    yield from unless_nil(("Applied now", "As far as any loss is not yet noticed", notice.met, rule_4(case.rulebook)))


@steps.register
def _left_over(notice: UnallocatedNotice | ServiceLossPassedOnNotice, case: Case) -> Iterator[Step]:
    working = "What is left of the loss once every member that shares it has withdrawn or reached its limit"
    yield "Not allocated", working, notice.amount, _allocation(case)


@steps.register
def _less_left(
    notice: credits.UnallocatedReducedNotice | credits.ServiceLossTakenBackNotice, case: Case
) -> Iterator[Step]:
    working = "What was left over before, less what is left over as the facts now stand"
    yield "No longer left over", working, notice.amount, _allocation(case)


@steps.register
def _recovery_applied(notice: credits.RecoveryAppliedNotice, case: Case) -> Iterator[Step]:
    yield "Applied", "A recovery first meets loss that is not yet noticed", notice.amount, rule_4(case.rulebook)


@steps.register
def _recovery_redirected(notice: credits.RecoveryRedirectedNotice, case: Case) -> Iterator[Step]:
    working = "Its share, in proportion to its charge, as far as it still owes on its own default"
    yield "To its default", working, notice.amount, rule_4(case.rulebook)


@steps.register
def _recovery_reversed(notice: credits.RecoveryReversedNotice, case: Case) -> Iterator[Step]:
    own = {"member": notice.member, "division": notice.division, "event": notice.event}
    before = sum(credit.amount for credit in case.earlier(RecoveryCreditedNotice, **own))
    before -= sum(taken.amount for taken in case.earlier(credits.RecoveryReversedNotice, **own))
    yield "Credited before", "Of all recoveries on the event", before, rule_4(case.rulebook)
    yield "Less its share now", "In proportion to its charge as restated", notice.amount - before, rule_4(case.rulebook)
    yield "Taken back", "", notice.amount, rule_4(case.rulebook)


@steps.register
def _contributed(notice: ContributionAppliedNotice | credits.ContributionRestoredNotice, case: Case) -> Iterator[Step]:
    if isinstance(notice, credits.ContributionRestoredNotice):
        working = "What was applied, less what the loss needs as the facts now stand"
        yield "Restored", working, notice.amount, _contribution(case)
        yield from unless_nil(
            ("Of that, the Board's", "From its further amount", notice.from_board, _contribution(case))
        )
    if notice.reduced_until is not None:
        rule = case.rulebook.loss_allocation.contribution_window_days.cite
        yield "Left for later periods", "The contribution, less every use of it since the first", notice.remaining, rule


@steps.register
def _topped_up(notice: ContributionToppedUpNotice, case: Case) -> Iterator[Step]:
    yield "Added", "As the Board resolved", notice.amount, _contribution(case)


@steps.register
def _revised(notice: CorporationRevisedNotice | CapitalDiffersNotice, case: Case) -> Iterator[Step]:
    was, now = (
        (notice.used, notice.recorded) if isinstance(notice, CapitalDiffersNotice) else (notice.was, notice.amount)
    )
    yield recorded("The figure that was used", was)
    yield recorded("The figure now", now)


@steps.register
def _suspense(notice: SuspenseOpenedNotice | SuspenseClearedNotice, case: Case) -> Iterator[Step]:
    if isinstance(notice, SuspenseOpenedNotice):
        yield recorded("In suspense", notice.amount, "As the bank reported it")
        return
    yield recorded("In suspense before", notice.amount + notice.remaining, "What was left of the item")
    yield recorded(f"Less what is {notice.how}", -notice.amount)
    yield recorded("Still in suspense", notice.remaining, "")
