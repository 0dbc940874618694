"""Tier Two's part of a default loss (GSD Rule 4 §7; GSD Rule 3B §7)."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.events.membership import DivisionLoss
from backstop.money import Cents, add_to, round_half_up
from backstop.splits import split, through_joint_accounts


def tier_two_part(remaining: Cents, tier_two_losses: Cents, counterparty_losses: Cents) -> Cents:
    """In proportion to their trades with the defaulter, and never more than the losses on those."""
    if not tier_two_losses:
        return 0
    return min(tier_two_losses, round_half_up(Fraction(remaining * tier_two_losses, counterparty_losses)))


def tier_two_shares(remaining: Cents, losses: Mapping[str, Cents], counterparty_losses: Cents) -> dict[str, Cents]:
    return split(tier_two_part(remaining, sum(losses.values()), counterparty_losses), losses)


class Figures(NamedTuple):
    """All the counterparty losses reported for an event so far, and Tier Two's among them."""

    everyone: Cents
    tier_two: dict[str, Cents]
    joint_accounts: dict[str, dict[str, Decimal]]

    @classmethod
    def of(cls, reports: Mapping[int, DivisionLoss]) -> "Figures":
        """A joint account's latest instructions count."""
        figures = cls(sum(loss.counterparty_losses for loss in reports.values()), {}, {})
        for _, loss in sorted(reports.items()):
            add_to(figures.tier_two, loss.tier_two_losses)
            figures.joint_accounts.update(loss.joint_accounts)
        return figures

    def charges(self, remaining: Cents) -> dict[str, Cents]:
        """Of the event's whole remaining loss, so that they do not depend on how it was divided into reports."""
        return through_joint_accounts(tier_two_shares(remaining, self.tier_two, self.everyone), self.joint_accounts)
