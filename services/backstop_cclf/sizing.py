"""Sizing the facility, and sharing it among members (GSD Rule 22A §2a(b)(ii)-(v))."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest

from backstop.contracts.commands.cclf import Study
from backstop.contracts.events.cclf import LiquidityTier, Parameters, Share, Sizing
from backstop.money import Cents, round_half_up, usd
from backstop.rulebooks.cclf import CclfRules
from backstop.service import Refusal
from backstop.splits import split
from backstop_cclf import tiers
from backstop_cclf.needs import Families, History, Obligations, cover_1, look_back
from backstop_cclf.parameters import parameters_for


def liquidity_buffer(cover_1: Cents, parameters: Parameters) -> Cents:
    return max(round_half_up(cover_1 * Fraction(parameters.liquidity_percentage)), parameters.minimum_buffer)


def beyond_the_formula(sizing: Sizing, rules: CclfRules) -> Cents:
    """The part of the Aggregate Total Amount that no filed parameter gives."""
    highest = sizing.parameters.model_copy(update={"liquidity_percentage": rules.liquidity_percentage.value.most})
    return sizing.by_decision + max(sizing.buffer - liquidity_buffer(sizing.cover_1.amount, highest), 0)


def regular_weights(
    receives: Mapping[str, Cents], delivers: Mapping[str, Cents], receive_factor: Fraction
) -> dict[str, Fraction]:
    """Each member's part of all peak Receives and of all peak Delivers, scaled. A side that nobody has drops out."""
    received, delivered = sum(receives.values()) or 1, sum(delivers.values()) or 1
    return {
        member: receive_factor * Fraction(receives[member], received)
        + (1 - receive_factor) * Fraction(delivers[member], delivered)
        for member in receives
    }


def size(history: History, families: Families, lenders: Iterable[str], study: Study, rules: CclfRules) -> Sizing:
    """Everyone's history counts towards Cover 1, and the `lenders` share the result."""
    start, end, parameters = study.look_back_start, study.look_back_end, parameters_for(study, rules)
    if end < start:
        raise Refusal(f"the look-back is empty: it ends on {end}, before it starts on {start}")
    days = look_back(history, start, end)
    if (peak := cover_1(days, families)) is None:
        raise Refusal(f"the look-back is empty: no obligations are recorded from {start} to {end}")
    buffer = liquidity_buffer(peak.amount, parameters)
    total = study.aggregate_total or peak.amount + buffer
    if (by_decision := total - peak.amount - buffer) < 0:
        raise Refusal(
            f"aggregate_total {usd(total)} is less than the {usd(peak.amount + buffer)} of Cover 1 and its buffer: "
            "a decision can only add to them"
        )
    if (supplemental := total - parameters.aggregate_regular) < 0:
        raise Refusal(
            f"aggregate_regular {usd(parameters.aggregate_regular)} is more than "
            f"the Aggregate Total Amount of {usd(total)}"
        )
    own = {member: [day[member] for day in days.values() if member in day] for member in sorted(lenders)}
    liquidity_tiers, shares = _share(own, supplemental, parameters)
    sizing = Sizing(
        look_back_start=start,
        look_back_end=end,
        parameters=parameters,
        cover_1=peak,
        buffer=buffer,
        tiers=liquidity_tiers,
        shares=shares,
        by_decision=by_decision,
    )
    if sum(share.total for share in shares.values()) != sizing.aggregate_total:
        raise ArithmeticError("the Individual Total Amounts do not add up to the Aggregate Total Amount")
    return sizing


def _share(
    own: Mapping[str, Sequence[Obligations]], supplemental: Cents, parameters: Parameters
) -> tuple[list[LiquidityTier], dict[str, Share]]:
    receives = {member: max((day.receive for day in days), default=0) for member, days in own.items()}
    delivers = {member: max((day.deliver for day in days), default=0) for member, days in own.items()}
    weights = regular_weights(receives, delivers, Fraction(parameters.receive_scaling_factor))
    if not any(weights.values()):
        raise Refusal("the look-back is empty: no member that can fund the CCLF has a Receive or Deliver Obligation")
    needs = {member: [day.liquidity_need for day in days] for member, days in own.items()}
    bounds = tiers.tier_bounds(parameters, max(max(days, default=0) for days in needs.values()))
    counts = {member: tiers.observations(days, bounds) for member, days in needs.items()}
    regular = split(parameters.aggregate_regular, weights)
    # A tier's weight and a member's weight within it cancel down to the member's count over all tiers.
    extra = split(supplemental, {member: sum(counts[member]) for member in own} if bounds else weights)
    shares = {
        member: Share(
            peak_receive=receives[member],
            peak_deliver=delivers[member],
            observations=counts[member],
            regular=regular.get(member, 0),
            supplemental=extra.get(member, 0),
        )
        for member in own
    }
    return _liquidity_tiers(bounds, counts.values(), supplemental), shares


def _liquidity_tiers(
    bounds: Sequence[tiers.Bounds], counts: Iterable[Sequence[int]], supplemental: Cents
) -> list[LiquidityTier]:
    totals = {f"{place:09}": sum(tier) for place, tier in enumerate(zip_longest(*counts, fillvalue=0))}
    amounts = split(supplemental, totals) if totals else {}
    return [
        LiquidityTier(floor=floor, ceiling=ceiling, observations=totals[place], amount=amounts.get(place, 0))
        for place, (floor, ceiling) in zip(totals, bounds, strict=True)
    ]
