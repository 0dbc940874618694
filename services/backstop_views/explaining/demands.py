"""A Loss Allocation Notice of any kind, and a credit."""

from datetime import date

from backstop.contracts.events.allocation import DemandsIssued
from backstop.contracts.events.credits import CreditsIssued
from backstop.contracts.notices.allocation import LossAllocationNotice
from backstop.contracts.notices.credits import CreditNotice
from backstop.money import Cents
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_allocation.queries import Arrival, Basis, Share, State
from backstop_views.explaining.averages import derive_weight
from backstop_views.explaining.derivation import Derivation, own_part
from backstop_views.explaining.direct_charges import derive_off_market, derive_tier_two
from backstop_views.explaining.replaying import behind
from backstop_views.explaining.tier_one import derive_share, round_rule
from backstop_views.sources.source import Source

Origin = Arrival


def derive_demand(source: Source, notice: LossAllocationNotice) -> Derivation:
    """Its own shares if it only adds to earlier notices. Otherwise the member's whole charge, less those."""
    state, command, _ = behind(
        source, ALLOCATION, DemandsIssued, 0, lambda issued: any(d.number == notice.number for d in issued.demands)
    )
    direct = None if notice.round or notice.readmission else notice.events[0]
    basis = Basis(notice.division, notice.event_period, notice.service, notice.round, direct, notice.off_the_market)
    before, derivation = allocation.noticed(state, notice.member, basis), Derivation()
    if _derive_charge(derivation, source, state, command, basis, notice.member, (before, notice.amount)) and before:
        derivation.part = "What is new"
        derivation.term("Less what was noticed before", "Net of any credits", -before, _rule(state, basis))
    return derivation


def derive_credit(source: Source, notice: CreditNotice, earlier: int) -> Derivation:
    """`earlier` counts the member's credits before the one in question."""
    state, command, _ = behind(
        source, ALLOCATION, CreditsIssued, earlier, lambda done: any(c.member == notice.member for c in done.credits)
    )
    bills, derivation = state.accounts[notice.division][notice.member].bills, Derivation()
    for basis in dict.fromkeys(bills[number].basis for number in notice.notices):
        restated, rule = Derivation(), _rule(state, basis)
        _derive_charge(restated, source, state, command, basis, notice.member, None)
        derivation.absorb(restated)
        corrected = ", ".join(number for number in notice.notices if bills[number].basis == basis)
        derivation.part = f"The credit on {corrected}" + (f", in round {basis.round}" if basis.round else "")
        derivation.term("Noticed before", "Net of any credits", allocation.noticed(state, notice.member, basis), rule)
        working = "As derived above" if restated.steps else "Nothing is left for it to share"
        derivation.term("Less its charge as restated", working, -restated.total, rule)
    return derivation


def _rule(state: State, basis: Basis) -> str:
    if basis.off_the_market:
        return state.rulebook.loss_allocation.margin_met_spares_off_market_counterparty.cite
    return state.rulebook.membership.tier_two_kinds.cite if basis.event else round_rule(state, basis)


def _derive_charge(
    derivation: Derivation,
    source: Source,
    state: State,
    command: int,
    basis: Basis,
    member: str,
    only: tuple[Cents, Cents] | None,
) -> bool:
    """True if it derived the whole charge. `only` is what was noticed before one notice, and that notice's amount."""
    if basis.event is not None:
        fall = state.waterfalls[basis.division].get(basis.event)
        if fall is None or not basis.off_the_market:
            if fall is not None:
                derive_tier_two(derivation, state.rulebook, fall, member, basis.event)
            return True
        losses = [loss for loss in fall.off_market if member in loss.charges]
        own = own_part([loss.charges[member] for loss in losses], *only) if only else None
        for loss in losses[own or slice(None)]:
            derive_off_market(derivation, state.rulebook, loss, member, basis.event)
        return own is None
    parts = list(allocation.parts_of(state, basis, member))
    own = own_part([part.amount for part in parts], *only) if only else None
    parts = parts[own or slice(None)]
    if any(isinstance(part, Share) for part in parts):
        derive_weight(derivation, source, book := state.book(*basis[:3]), member, command)
    for part in parts:
        if isinstance(part, Share):
            derive_share(derivation, state, book, part, member)
        else:
            _derive_takeover(derivation, part.event, part.day, part.amount, round_rule(state, basis))
    return own is None


def _derive_takeover(derivation: Derivation, event: str, day: date, amount: Cents, rule: str) -> None:
    derivation.part = f"A readmission on {day}, and the loss of {event}"
    step = "What its cap had spared it" if amount > 0 else "Less what the readmitted member took over"
    derivation.term(step, "Those who bore it are relieved in proportion to their shares", amount, rule)
