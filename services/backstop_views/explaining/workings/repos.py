"""A repo's amounts, from the notices that its holder has had about it."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.notices import cclf_financing as notices
from backstop.money import Cents, round_half_up, usd
from backstop_cclf.queries import accrued
from backstop_views.explaining.derivation import exactly, read_as
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil
from backstop_views.explaining.workings.facility import FILING

REPURCHASE, DEFAULT, TERMINATION = (f"GSD Rule 22A §2a(a){clause}{FILING}" for clause in ("(G)-(H)", "(I)", "(L)"))

_PARTS = {
    notices.CclfPurchasePostponedNotice: ("Postponed", "All that is open", TERMINATION),
    notices.CclfRepurchaseCancelledNotice: ("Not repurchased", "The repurchase that was noticed", REPURCHASE),
    notices.CclfEndingReversedNotice: ("Reinstated", "What was ended by mistake", ""),
    notices.CclfTerminationApproachingNotice: ("At risk", "Less repurchases that settle in time", TERMINATION),
    notices.CclfTransactionExpiredNotice: ("Not repurchased", "All that is open", TERMINATION),
    notices.CclfHolderRestoredNotice: ("Running again", "All that is open", DEFAULT),
}


def _history(notice: notices.RepoNotice, case: Case) -> Iterator[Step]:
    own = {"transaction": notice.transaction}
    [opened] = case.earlier(notices.CclfTransactionOpenedNotice, **own)
    yield "Purchase Price", f"As {opened.number} derives it", opened.amount, REPURCHASE
    if ended := case.earlier(notices.CclfRepurchasedNotice, notices.CclfClosedOutNotice, **own):
        yield from ((f"Less what ended on {n.issued_on}", f"See {n.number}", -n.amount, REPURCHASE) for n in ended)
        yield "Open", "", opened.amount - sum(n.amount for n in ended), REPURCHASE


def _priced(notice: notices.RepoNotice, case: Case, differential: Cents, day: date | None) -> Iterator[Step]:
    """The Price Differential up to a day, and the Repurchase Price."""
    own, rulebook = {"transaction": notice.transaction}, case.rulebook
    [opened] = case.earlier(notices.CclfTransactionOpenedNotice, **own)
    moved = case.earlier(notices.CclfPurchasePostponedNotice, **own)
    start = moved[-1].purchase_date if moved else opened.purchase_date or opened.issued_on
    assert day and start and rulebook.cclf
    days, year = max((day - start).days, 0), rulebook.cclf.days_in_year.value
    exact = accrued(notice.amount, opened.pricing_rate, days, year)
    working = (
        f"{usd(notice.amount)} x {opened.pricing_rate:%} x {days} / {year} = {exactly(exact)}, to the nearest cent, "
        f"for the days from {start} to {day}"
    )
    rule = read_as(REPURCHASE, f"the Price Differential is actual/{year}")
    yield checked("Price Differential", working, differential, round_half_up(exact), rule)
    yield "Repurchase Price", "With the Price Differential", notice.amount + differential, REPURCHASE


def _face(face: Cents | None) -> Iterator[Step]:
    return unless_nil(("Face amount", "In proportion to the Purchase Price", face or 0, REPURCHASE))


@steps.register
def _part(notice: notices.RepoNotice, case: Case) -> Iterator[Step]:
    yield from _history(notice, case)
    step, working, rule = _PARTS[type(notice)]
    yield step, working, notice.amount, rule


@steps.register
def _due(notice: notices.CclfRepurchaseDueNotice, case: Case) -> Iterator[Step]:
    yield from _history(notice, case)
    working = "Its part of the sale: the oldest repos end first" if notice.liquidating_trade else "As operations chose"
    yield "Terminated", working, notice.amount, REPURCHASE
    yield from _face(notice.face_amount)
    yield from _priced(notice, case, notice.price_differential, notice.repurchase_date)


@steps.register
def _repurchased(notice: notices.CclfRepurchasedNotice, case: Case) -> Iterator[Step]:
    yield from _history(notice, case)
    if notice.void:
        yield "Void", "Its draw was reversed, so it earns nothing", notice.amount, ""
        return
    yield "Repurchased", "As it was noticed", notice.amount, REPURCHASE
    yield from _priced(notice, case, notice.price_differential, notice.issued_on)
    yield "Still open", "", notice.outstanding, REPURCHASE


@steps.register
def _defaulted(notice: notices.CclfHolderDefaultedNotice, case: Case) -> Iterator[Step]:
    yield from _history(notice, case)
    yield "Held by the defaulter", "All that is open", notice.amount, DEFAULT
    yield from unless_nil(("Cancelled", "Repurchases that were noticed and had not settled", notice.cancelled, DEFAULT))


@steps.register
def _closed_out(notice: notices.CclfClosedOutNotice, case: Case) -> Iterator[Step]:
    yield from _history(notice, case)
    yield from _priced(notice, case, notice.price_differential, notice.issued_on)
    yield recorded("Less the securities' value", -notice.securities_value)
    yield "Due to the member", "It owes the corporation if this is negative", notice.due_to_member, DEFAULT
