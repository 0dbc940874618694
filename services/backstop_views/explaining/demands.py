"""A Loss Allocation Notice of any kind."""

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import DemandsIssued
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import ServiceLossReported
from backstop.contracts.notices.allocation import LossAllocationNotice
from backstop.topology import ALLOCATION
from backstop_allocation.queries import LossQueued, LossShared, State
from backstop_views.explaining.averages import derive_weight
from backstop_views.explaining.derivation import Derivation
from backstop_views.explaining.direct_charges import derive_loss, derive_off_market, derive_tier_two
from backstop_views.explaining.replaying import replay
from backstop_views.explaining.tier_one import derive_share, round_rule
from backstop_views.sources.source import Source

Origin = tuple[Event | None, LossQueued]


def derive_demand(source: Source, notice: LossAllocationNotice) -> Derivation:
    """The shares behind a notice are those decided since the issuance before its own."""
    issuances = (stored.event for stored in source.events(ALLOCATION, [DemandsIssued.type]))
    earlier = next(place for place, issued in enumerate(issuances) if _issues(issued, notice.number))
    derivation, member = Derivation(), notice.member
    report: Event | None = None
    origins: dict[int, list[Origin]] = {}
    for state, (command, _, event) in replay(source, ALLOCATION):
        if isinstance(event, LossPassedOn | ServiceLossReported):
            report = event
        elif isinstance(event, LossQueued):
            origins.setdefault(event.book, []).append((report, event))
        elif isinstance(event, LossShared) and not earlier and member in event.shares:
            if not derivation.steps:
                derive_weight(derivation, source, state.books[event.book], member)
            _amount_to_share(derivation, state, event, origins[event.book][event.loss])
            derive_share(derivation, state, event, member)
        elif isinstance(event, DemandsIssued) and earlier:
            earlier -= 1
        elif isinstance(event, DemandsIssued):
            if event.off_the_market:
                derive_off_market(derivation, source, state.rulebook, command, member)
            elif event.tier == 2 and isinstance(report, LossPassedOn):
                derive_tier_two(derivation, state.rulebook, report, member)
            break
    return derivation


def _issues(event: Event, number: str) -> bool:
    return isinstance(event, DemandsIssued) and any(demand.number == number for demand in event.demands)


def _amount_to_share(derivation: Derivation, state: State, shared: LossShared, origin: Origin) -> None:
    book, (report, queued) = state.books[shared.book], origin
    waiting, rule = book.losses[shared.loss].waiting, round_rule(state, book)
    derivation.part = f"Its share in round {book.rounds[-1].number} of {queued.event}, loss {shared.loss + 1}"
    if isinstance(report, LossPassedOn):
        derive_loss(derivation, state.rulebook, report)
        if tier_two := report.loss.remaining - report.contribution - queued.amount:
            derivation.figure("Less Tier Two's part", "", -tier_two, state.rulebook.membership.tier_two_kinds.cite)
    else:
        working = f"Reported on {queued.reported_on}, net of the defaulter's deposits"
        derivation.figure("Loss", working, queued.amount, rule)
    if waiting != queued.amount:
        derivation.figure("Less what earlier notices took", "From all members", waiting - queued.amount, rule)
    derivation.figure("To be shared", "", waiting, rule)
