"""The former waterfall (GSD and MBSD Rule 4 §7, as SR-FICC-2017-022 describes it)."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from backstop.money import Cents, round_half_up
from backstop.rulebooks.clearing_fund import FormerRules
from backstop.splits import split, split_within


def corporate_contribution(retained_earnings: Cents, rules: FormerRules) -> Cents:
    """The most that FICC gives for one default, from the retained earnings it has at the time."""
    return round_half_up(retained_earnings * Fraction(rules.retained_earnings_share))


def share_between_divisions(available: Cents, losses: Mapping[str, Cents]) -> dict[str, Cents]:
    return split(min(available, sum(losses.values())), losses)


def assessments(
    amount: Cents, averages: Mapping[str, Cents], equal_room: Mapping[str, Cents], room: Mapping[str, Cents]
) -> tuple[Counter[str], Counter[str]]:
    """First an equal amount from each member, and then the rest by average deposit."""
    equal = Counter(
        split_within(amount, dict.fromkeys(averages, 1), {m: min(equal_room[m], room[m]) for m in averages})
    )
    rest = split_within(amount - equal.total(), averages, {member: room[member] - equal[member] for member in averages})
    return equal, Counter(rest)
