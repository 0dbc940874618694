"""A draw on the CCLF: what is owed, and who finances it."""

from collections.abc import Iterator

from backstop.contracts.notices import cclf_financing as notices
from backstop.money import Cents
from backstop_views.explaining.workings.case import Case, Step, recorded, steps, unless_nil
from backstop_views.explaining.workings.facility import FILING, LIMIT, in_effect, lent

RESOURCES, INSTRUCTIONS, OWN, REMAINING = (
    f"GSD Rule 22A §2a(b)(i){clause}{FILING}" for clause in ("", "(C)", "(D)", "(D)-(F)")
)
_UNFINANCED = "All that the event's draws have left, but for deliveries from defaulters"


def _room(case: Case, member: str) -> tuple[list[Step], Cents]:
    (number, sizing), open_repos = in_effect(case), lent(case, member)
    total = sizing.shares[member].total
    limit: Step = "Individual Total Amount", f"Under sizing {number}", total, LIMIT
    return [limit, *unless_nil(("Less its open repos", "Opened, less ended", -open_repos, LIMIT))], total - open_repos


@steps.register
def _resources(notice: notices.CclfResourcesAppliedNotice, case: Case) -> Iterator[Step]:
    yield recorded("Other liquid resources", notice.amount + notice.remaining, "As recorded, less earlier draws")
    yield "Applied", "As far as the deliveries need them", notice.amount, RESOURCES
    yield "Left", "", notice.remaining, RESOURCES


@steps.register
def _instructed(notice: notices.CclfFinancingAmountNotice, case: Case) -> Iterator[Step]:
    for each in notice.securities:
        yield recorded(f"Its deliveries of {each.security}", each.amount, "Those that this draw is for")
    paid = sum(each.amount for each in notice.securities) - notice.amount
    working = "Deliveries are paid for in the order given"
    yield from unless_nil(("Less what other liquid resources pay", working, -paid, RESOURCES))
    yield "Financing Amount", "", notice.amount, INSTRUCTIONS
    for each in notice.securities:
        yield from unless_nil(
            (f"To suppress of {each.security}", "It finances this itself, or nobody has yet", each.suppress, OWN),
            (f"To deliver of {each.security}", "The rest, for which it is paid", each.deliver, INSTRUCTIONS),
            ("Face amount to suppress", "In proportion to the cash", each.suppress_face or 0, OWN),
            ("Face amount to deliver", "The rest of the face amount", each.deliver_face or 0, INSTRUCTIONS),
        )


@steps.register
def _advised(notice: notices.CclfRemainingFinancingNotice, case: Case) -> Iterator[Step]:
    working = "What the Direct Affected Members had no room to finance themselves"
    yield "Remaining Financing Amount", working, notice.amount, REMAINING
    shown, room = _room(case, notice.member)
    yield from shown
    yield from unless_nil(("Less what it lends for its own deliveries", "In this draw", notice.available - room, OWN))
    yield "Available", "", notice.available, LIMIT


@steps.register
def _opened(notice: notices.CclfTransactionOpenedNotice, case: Case) -> Iterator[Step]:
    if notice.reinstates:
        yield "Purchase Price", f"The part of {notice.reinstates} that was ended by mistake", notice.amount, ""
    else:
        shown, room = _room(case, notice.member)
        yield from shown
        yield "Its room", "", room, LIMIT
        working = "Its own deliveries first, and then others' if it has most room, as far as its room goes"
        yield "Purchase Price", working, notice.amount, REMAINING
    yield from unless_nil(("Face amount", "In proportion to the cash", notice.face_amount or 0, INSTRUCTIONS))


@steps.register
def _short(notice: notices.CclfShortfallNotice, case: Case) -> Iterator[Step]:
    yield "Not financed by this draw", "What was left when no member had room", notice.amount, LIMIT
    yield from unless_nil(("Left by earlier draws", "", notice.unfinanced - notice.amount, LIMIT))
    yield "Unfinanced", _UNFINANCED, notice.unfinanced, LIMIT


@steps.register
def _set_aside(notice: notices.CclfDeliveriesSetAsideNotice, case: Case) -> Iterator[Step]:
    yield "Set aside", f"The deliveries of {notice.member} that no draw had financed", notice.amount, REMAINING


@steps.register
def _reversed(notice: notices.CclfDrawReversedNotice, case: Case) -> Iterator[Step]:
    working = "What the draw took from them, unless they have been recorded afresh"
    yield "Back to the other liquid resources", working, notice.restored, ""
    yield "Unfinanced", "As it stood before the draw", notice.unfinanced, ""
