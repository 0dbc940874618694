"""Liquidity Tiers, and the Supplemental Amount over them (GSD Rule 22A §2a(b)(iv))."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, takewhile

from backstop.contracts.events.cclf import Parameters
from backstop.money import Cents

Bounds = tuple[Cents, Cents]


def tier_bounds(parameters: Parameters, highest_need: Cents) -> list[Bounds]:
    """The floor and ceiling of each tier that some need has reached, from the Aggregate Regular Amount up."""
    width, halved = parameters.tier_width, set(parameters.halved_tiers)
    bounds: list[Bounds] = []
    for number, floor in enumerate(range(parameters.aggregate_regular, highest_need, width), 1):
        middle = [floor + width // 2] if number in halved else []
        bounds += pairwise([floor, *middle, floor + width])
    return [(floor, ceiling) for floor, ceiling in bounds if floor < highest_need]


def observations(needs: Iterable[Cents], bounds: Sequence[Bounds]) -> list[int]:
    """A member's days in each tier, up to its highest. A day counts in every tier whose floor its need exceeds."""
    ordered = sorted(needs)
    return list(takewhile(bool, (len(ordered) - bisect_right(ordered, floor) for floor, _ in bounds)))


def inter_tier_frequencies(all_members: Sequence[int]) -> list[Fraction]:
    total = sum(all_members)
    return [Fraction(count, total) for count in all_members]


def intra_tier_frequencies(member: Sequence[int], all_members: Sequence[int]) -> list[Fraction]:
    return [Fraction(own, everyone) for own, everyone in zip(member, all_members, strict=False)]


def apportion(supplemental: Cents, inter_tier: Sequence[Fraction], intra_tier: Sequence[Fraction]) -> list[Fraction]:
    """A member's exact part of each tier that it reached."""
    return [supplemental * tier * own for tier, own in zip(inter_tier, intra_tier, strict=False)]
