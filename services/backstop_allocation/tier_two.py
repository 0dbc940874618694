"""Tier Two's part of a default loss (GSD Rule 4 §7; GSD Rule 3B §7)."""

from collections.abc import Mapping
from fractions import Fraction

from backstop.money import Cents, round_half_up
from backstop.splits import split


def tier_two_part(remaining: Cents, tier_two_losses: Cents, counterparty_losses: Cents) -> Cents:
    """In proportion to their trades with the defaulter, and never more than the losses on those."""
    if not tier_two_losses:
        return 0
    return min(tier_two_losses, round_half_up(Fraction(remaining * tier_two_losses, counterparty_losses)))


def tier_two_shares(remaining: Cents, losses: Mapping[str, Cents], counterparty_losses: Cents) -> dict[str, Cents]:
    return split(tier_two_part(remaining, sum(losses.values()), counterparty_losses), losses)
