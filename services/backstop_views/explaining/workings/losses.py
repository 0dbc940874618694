"""A loss, the defaulter's own resources, and money that cannot be placed."""

from collections.abc import Iterator

from backstop.contracts.notices.bank import SuspenseClearedNotice, SuspenseOpenedNotice
from backstop.contracts.notices.corrections import LossRestatedNotice
from backstop.contracts.notices.membership import DefaultLossNotice, ReceiptNotice
from backstop_views.explaining.derivation import rule_4
from backstop_views.explaining.workings.case import Case, Step, recorded, steps, unless_nil

_OWN_RESOURCES = "Its deposit and then its receipts, as far as the loss needs them"


def _allocation(case: Case) -> str:
    return case.rulebook.loss_allocation.event_period_days.cite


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
def _suspense(notice: SuspenseOpenedNotice | SuspenseClearedNotice, case: Case) -> Iterator[Step]:
    if isinstance(notice, SuspenseOpenedNotice):
        yield recorded("In suspense", notice.amount, "As the bank reported it")
        return
    yield recorded("In suspense before", notice.amount + notice.remaining, "What was left of the item")
    yield recorded(f"Less what is {notice.how}", -notice.amount)
    yield recorded("Still in suspense", notice.remaining, "")
