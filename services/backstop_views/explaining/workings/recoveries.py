"""Money that comes back, other than a share that is credited: what is kept, redirected or taken back, and interest."""

from collections.abc import Callable, Iterator

from backstop.contracts.events.allocation import RecoveryShared
from backstop.contracts.events.credits import InterestShared
from backstop.contracts.notices import credits as notices
from backstop.contracts.notices.allocation import RecoveryCreditedNotice
from backstop.contracts.notices.clearing_fund import ReadmissionNotice
from backstop.money import Cents
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_views.explaining.derivation import proportion, read_as, rule_4
from backstop_views.explaining.recoveries import credit_to
from backstop_views.explaining.replaying import behind
from backstop_views.explaining.workings.case import Case, Step, checked, recorded, steps, unless_nil

OfRecovery = notices.RecoveryAppliedNotice | notices.RecoveryRedirectedNotice | notices.RecoveryReversedNotice

_SQUARED = "Spare cents, and charges that changed between recoveries"


def _fall(notice: OfRecovery, case: Case, earlier: int, told: Callable[[RecoveryShared], bool]) -> allocation.Waterfall:
    """As it stood when the notice was decided. A rescinded event has nothing in it."""

    def wanted(shared: RecoveryShared) -> bool:
        return (shared.event, shared.division) == (notice.event, notice.division) and told(shared)

    state, _, _ = behind(case.source, ALLOCATION, RecoveryShared, earlier, wanted)
    return state.waterfalls[notice.division].get(notice.event) or allocation.Waterfall(notice.issued_on, None)


def _own(notice: OfRecovery) -> dict[str, object]:
    return notice.model_dump(include={"event", "division", "member"})


def _share(fall: allocation.Waterfall, member: str | None, rule: str) -> Iterator[Step]:
    """Of all the recoveries so far."""
    shared, (own, everyone) = sum(fall.recovered.values()), fall.borne(member)
    yield "Shared in all", "The event's recoveries, less what met loss that was not yet noticed", shared, rule
    if share := shared * own // (everyone or 1):
        yield "Pro rata share", f"By its charge: {proportion(shared, own, everyone)}", share, rule
    yield from unless_nil(("To square the shares", _SQUARED, fall.share_recovered(member) - share, rule))
    yield "Its share now", "", fall.share_recovered(member), rule


@steps.register
def _applied(notice: notices.RecoveryAppliedNotice, case: Case) -> Iterator[Step]:
    earlier, rule = case.earlier(notices.RecoveryAppliedNotice, **_own(notice)), rule_4(case.rulebook)
    fall = _fall(notice, case, len(earlier), lambda shared: shared.met != 0)
    before = sum(each.amount for each in earlier)
    yield recorded("Recovered in all", fall.recoveries, "As recorded, with the defaulter's shares of other recoveries")
    yield from unless_nil(
        ("Less what is credited", "Left once no loss was waiting to be noticed", -sum(fall.recovered.values()), rule),
        ("Less what was applied before", "As earlier notices gave it", -before, rule),
    )
    working = "A recovery first meets loss that is not yet noticed"
    yield checked("Applied", working, notice.amount, fall.met_by_recoveries + fall.in_hand - before, rule)


@steps.register
def _redirected(notice: notices.RecoveryRedirectedNotice, case: Case) -> Iterator[Step]:
    earlier, rule = case.earlier(notices.RecoveryRedirectedNotice, **_own(notice)), rule_4(case.rulebook)
    fall = _fall(notice, case, len(earlier), lambda shared: notice.member in shared.redirected)
    redirected, before = fall.redirected.get(notice.member, 0), sum(each.amount for each in earlier)
    yield from _share(fall, notice.member, rule)
    yield from unless_nil(
        ("Less what it is credited", "It owed no more", redirected - fall.share_recovered(notice.member), rule),
        ("Less what went to its default before", "As earlier notices gave it", -before, rule),
    )
    yield checked("To its default", "As far as it still owes on it", notice.amount, redirected - before, rule)


@steps.register
def _reversed(notice: notices.RecoveryReversedNotice, case: Case) -> Iterator[Step]:
    member, rule = notice.member, rule_4(case.rulebook)
    earlier = len(case.earlier(notices.RecoveryReversedNotice, **_own(notice)))
    fall = _fall(notice, case, earlier, lambda shared: credit_to(member, shared) < 0)
    before = case.net(RecoveryCreditedNotice, notices.RecoveryReversedNotice, **_own(notice))
    redirected = fall.redirected.get(member or "", 0)
    yield from _share(fall, member, rule)
    yield from unless_nil(("Less what goes to its default", "", -redirected, rule))
    yield "Credited before", "As earlier notices gave it", before, rule
    derived: Cents = before - fall.share_recovered(member) + redirected
    yield checked("Taken back", "The difference", notice.amount, derived, rule)


@steps.register
def _interest(notice: notices.InterestCreditedNotice, case: Case) -> Iterator[Step]:
    member, rule = notice.member, rule_4(case.rulebook)
    earlier = len(case.earlier(notices.InterestCreditedNotice, member=member))
    state, _, _ = behind(case.source, ALLOCATION, InterestShared, earlier, lambda e: credit_to(member, e) != 0)
    paid = case.earlier(ReadmissionNotice, division=notice.division, paid=True)[-1]
    relieved = allocation.relieved(state, paid.member)
    everyone = max(paid.spared, others := sum(relieved.values()))
    own = everyone - others if member is None else relieved.get(member, 0)
    share = paid.interest * own // everyone
    yield "Interest to share", "As the readmitted member paid it", paid.interest, rule
    yield "Its relief", "What that member took over from it", own, rule
    yield "Pro rata share", proportion(paid.interest, own, everyone), share, rule
    cent = int(notice.amount == share + 1)
    yield from unless_nil(("Rounding cent", "", cent, read_as(rule, "spare cents go to the largest remainders")))
    yield checked("Its share of the interest", "In proportion to its relief", notice.amount, share + cent, rule)
