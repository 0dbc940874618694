"""A member's amount, taken apart into the rows of Table 2 of SR-FICC-2017-002."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.events.cclf import Sizing
from backstop.money import Cents, round_half_up
from backstop_cclf import tiers


class Part(NamedTuple):
    """A member has `own` of `everyone`'s peaks or days, and so `allocation` of `size`."""

    size: Cents
    own: int
    everyone: int
    allocation: Cents


def sides(sizing: Sizing) -> tuple[Fraction, Fraction]:
    """The Aggregate Regular Amount's two parts. If nobody has one kind of obligation, the other takes all."""
    shares, factor = sizing.shares.values(), Fraction(sizing.parameters.receive_scaling_factor)
    receive = factor if any(share.peak_receive for share in shares) else Fraction(0)
    deliver = 1 - factor if any(share.peak_deliver for share in shares) else Fraction(0)
    whole = sizing.aggregate_regular / (receive + deliver)
    return receive * whole, deliver * whole


def regular_parts(sizing: Sizing, member: str) -> Iterator[Part]:
    """By peak Receive Obligations, and then by peak Deliver Obligations."""
    own, shares, (receive, deliver) = sizing.shares[member], sizing.shares.values(), sides(sizing)
    for size, peak, everyone in (
        (receive, own.peak_receive, sum(share.peak_receive for share in shares)),
        (deliver, own.peak_deliver, sum(share.peak_deliver for share in shares)),
    ):
        yield Part(round_half_up(size), peak, everyone, round_half_up(size * peak / (everyone or 1)))


def tier_parts(sizing: Sizing, member: str) -> Iterator[Part]:
    everyone = [tier.observations for tier in sizing.tiers]
    own = sizing.shares[member].observations
    own = own + [0] * (len(everyone) - len(own))
    inter, intra = tiers.inter_tier_frequencies(everyone), tiers.intra_tier_frequencies(own, everyone)
    parts = tiers.apportion(sizing.aggregate_supplemental, inter, intra)
    for tier, days, part in zip(sizing.tiers, own, parts, strict=True):
        yield Part(tier.amount, days, tier.observations, round_half_up(part))
