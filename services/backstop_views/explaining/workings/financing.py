"""A draw on the CCLF: what is owed, and who finances it."""

from collections.abc import Iterator

from backstop.contracts.notices import cclf_financing as notices
from backstop.money import Cents, usd
from backstop_cclf.queries import lent_in_turn
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil
from backstop_views.explaining.workings.draw import Draw, draw_before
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


def _financing_amounts(draw: Draw) -> Step:
    working = f"Of {len(draw.financing):,} Direct Affected Member{'s' * (len(draw.financing) > 1)}"
    return "Financing Amounts", working, sum(draw.financing.values()), INSTRUCTIONS


@steps.register
def _advised(notice: notices.CclfRemainingFinancingNotice, case: Case) -> Iterator[Step]:
    draw, working = draw_before(case, notice.type), "What the Direct Affected Members had no room to finance"
    if len(draw.financing.keys() - {notice.member}) == 1:
        working += ". Their totals are left out, since they would give away one member's figures"
    else:
        yield (financing := _financing_amounts(draw))
        yield "Less what they finance themselves", "Each up to its room", notice.amount - financing[2], OWN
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
        yield from _lending(notice, draw_before(case, notice.type))
    yield from unless_nil(("Face amount", "In proportion to the cash", notice.face_amount or 0, INSTRUCTIONS))


def _lending(notice: notices.CclfTransactionOpenedNotice, draw: Draw) -> Iterator[Step]:
    member, (shown, room) = notice.member, _room(draw.start, notice.member)
    yield from shown
    yield "Its room", "As the draw began", room, LIMIT
    available, financing = draw.available.get(member), draw.financing.get(member, 0)
    own = min(room, financing) if available is None else room - available
    yield from unless_nil(
        ("For its own deliveries", f"The lesser of its room and {usd(financing)}, its Financing Amount", own, OWN)
    )
    if others := lent_in_turn(draw.remaining, draw.available).get(member, 0):
        yield "Remaining Financing Amount", "As it was advised", draw.remaining, REMAINING
        if others < draw.available[member]:
            yield from unless_nil(
                ("Less what members with more room lend", "Each to its limit", others - draw.remaining, REMAINING)
            )
        yield "For the Remaining Financing Amount", "As far as its room goes", others, REMAINING
    before = draw.lent.get(member, 0)
    later = max(0, own + others - before - notice.amount)
    yield from unless_nil(
        ("Less its earlier repos in this draw", "There is one for each security", -before, REMAINING),
        ("Less its later repos in this draw", "Deliveries are financed in the order given", -later, REMAINING),
    )
    working = f"What it lends against {notice.security}"
    yield checked("Purchase Price", working, notice.amount, own + others - before - later, REMAINING)


@steps.register
def _short(notice: notices.CclfShortfallNotice, case: Case) -> Iterator[Step]:
    draw = draw_before(case, notice.type)
    yield (financing := _financing_amounts(draw))
    yield "Less the repos that it opened", "All the room that members had", -(found := sum(draw.lent.values())), LIMIT
    yield checked("Not financed by this draw", "The difference", notice.amount, financing[2] - found, LIMIT)
    yield from unless_nil(("Left by earlier draws", "", notice.unfinanced - notice.amount, LIMIT))
    yield "Unfinanced", _UNFINANCED, notice.unfinanced, LIMIT


@steps.register
def _set_aside(notice: notices.CclfDeliveriesSetAsideNotice, case: Case) -> Iterator[Step]:
    """They stay on the books, unless the default or the draw has been undone since."""
    event = case.source.states.cclf.events.get(notice.event)
    own = [each for each in (event.unfinanced if event else ()) if each.member == notice.member]
    if sum(each.amount for each in own) == notice.amount:
        yield from ((f"Its deliveries of {each.security}", "Not financed", each.amount, REMAINING) for each in own)
    yield "Set aside", f"The deliveries of {notice.member} that no draw had financed", notice.amount, REMAINING


@steps.register
def _reversed(notice: notices.CclfDrawReversedNotice, case: Case) -> Iterator[Step]:
    working = "What the draw took from them, unless they have been recorded afresh"
    yield "Back to the other liquid resources", working, notice.restored, ""
    yield "Unfinanced", "As it stood before the draw", notice.unfinanced, ""
