"""The part of a loss that no member is left to bear."""

from collections.abc import Iterator

from backstop.contracts.events.allocation import LossUnallocated, ServiceLossPassedOn
from backstop.contracts.events.credits import ServiceLossTakenBack, UnallocatedReduced
from backstop.contracts.notices.allocation import ServiceLossPassedOnNotice, UnallocatedNotice
from backstop.contracts.notices.credits import ServiceLossTakenBackNotice, UnallocatedReducedNotice
from backstop.money import Cents
from backstop.topology import ALLOCATION
from backstop_allocation.queries import Disposal, book_key, disposal
from backstop_views.explaining.replaying import behind
from backstop_views.explaining.workings.case import Case, Step, checked, steps, unless_nil


@steps.register
def _unallocated(notice: UnallocatedNotice | UnallocatedReducedNotice, case: Case) -> Iterator[Step]:
    is_more = isinstance(notice, UnallocatedNotice)
    kind = LossUnallocated if is_more else UnallocatedReduced
    state, _, _ = behind(case.source, ALLOCATION, kind, len(case.earlier(type(notice))))
    found = disposal(state, book_key(notice.division, notice.event_period))
    rule = case.rulebook.loss_allocation.look_back_days.cite
    working = "The period's losses, less the defaulters' resources, the Corporate Contribution and Tier Two's part"
    yield "Left for Tier One", working, found.queued, rule
    period = notice.model_dump(include={"division", "event_period"})
    yield from _left(
        found, case.net(UnallocatedNotice, UnallocatedReducedNotice, **period), notice.amount, is_more, rule
    )


@steps.register
def _passed_on(notice: ServiceLossPassedOnNotice | ServiceLossTakenBackNotice, case: Case) -> Iterator[Step]:
    is_more = isinstance(notice, ServiceLossPassedOnNotice)
    kind = ServiceLossPassedOn if is_more else ServiceLossTakenBack
    state, _, _ = behind(case.source, ALLOCATION, kind, len(case.earlier(type(notice))))
    fall = state.waterfalls.get(notice.division, {}).get(notice.event)
    found = disposal(state, book_key(notice.division, fall.event_period, notice.service) if fall else "", notice.event)
    rule = case.rulebook.clearing_fund.services[notice.service].cite
    yield "Left for the participants", "The service's loss, less the defaulter's deposits", found.queued, rule
    loss = notice.model_dump(include={"event", "division", "service"})
    before = case.net(ServiceLossPassedOnNotice, ServiceLossTakenBackNotice, **loss)
    yield from _left(found, before, notice.amount, is_more, rule)


def _left(found: Disposal, before: Cents, amount: Cents, is_more: bool, rule: str) -> Iterator[Step]:
    for number, shared in found.by_round.items():
        yield f"Less what round {number} shared", "Each member up to its room", -shared, rule
    yield from unless_nil(
        ("Less what came in first", "From the Board, a receipt or a recovery", -found.met, rule),
        ("Less what readmitted members took over", "", -found.taken_over, rule),
        ("Less what waits for a round", "Some member still has room for it", -found.waiting, rule),
    )
    if before:
        yield "Left over now", "", found.left, rule
        yield "Left over before", "As earlier notices gave it", before, rule
    if is_more:
        working = "Every member that shares it has withdrawn or reached its limit"
        yield checked("More left over" if before else "Left over", working, amount, found.left - before, rule)
    else:
        yield checked("No longer left over", "The difference", amount, before - found.left, rule)
