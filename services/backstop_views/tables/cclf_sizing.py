"""A CCLF sizing, laid out as Tables 1 and 2 of SR-FICC-2017-002."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.events.cclf import LiquidityTier, Sizing, Stability
from backstop.money import Cents, grouped, round_half_up, usd
from backstop_cclf import queries as cclf
from backstop_views.sheet import Dollars, Sheet

BILLION = 10**9


class Component(NamedTuple):
    """A row of Table 2: a member has `own` of `everyone`'s peaks or days, and so `allocation` of `size`."""

    name: str
    size: Cents
    own: int
    everyone: int
    allocation: Cents


def percent(part: int, whole: int) -> str:
    return f"{grouped(round_half_up(Fraction(part * 10_000, whole or 1))):>6}%"


def _both(amount: Cents) -> list[Dollars]:
    return [Dollars(amount), Dollars(round_half_up(Fraction(amount, BILLION)))]


def _tier_name(number: int, tier: LiquidityTier) -> str:
    floor, ceiling = (str(_both(bound)[1]).rstrip("0").rstrip(".") for bound in (tier.floor, tier.ceiling))
    return f"Liquidity Tier {number} (${floor}-{ceiling}bn)"


def regular_components(sizing: Sizing, member: str) -> Iterator[Component]:
    for side, part in zip(("Receive", "Deliver"), cclf.regular_parts(sizing, member), strict=True):
        yield Component(f"{side} Scaling Factor", *part)


def tier_components(sizing: Sizing, member: str) -> Iterator[Component]:
    for number, (tier, part) in enumerate(zip(sizing.tiers, cclf.tier_parts(sizing, member), strict=True), 1):
        yield Component(_tier_name(number, tier), *part)


def table_1(sizing: Sizing, title: str = "Table 1: CCLF sizing") -> Sheet:
    parameters, peak, receive = sizing.parameters, sizing.cover_1, round_half_up(cclf.sides(sizing)[0])
    factor = parameters.receive_scaling_factor
    buffer = f"Liquidity Buffer ({parameters.liquidity_percentage:%}, at least {usd(parameters.minimum_buffer)})"
    rows = [
        ["1", "Historical Cover 1 Liquidity Requirement", *_both(peak.amount)],
        ["", buffer, *_both(sizing.buffer)],
        *([["", "Increase by decision", *_both(sizing.by_decision)]] if sizing.by_decision else []),
        ["2", "Aggregate Total Amount", *_both(sizing.aggregate_total)],
        ["2a", "Aggregate Regular Amount", *_both(sizing.aggregate_regular)],
        ["2b", f"Receive Scaling Factor ({factor:%})", *_both(receive)],
        ["", f"Deliver Scaling Factor ({1 - factor:%})", *_both(sizing.aggregate_regular - receive)],
        ["2c", "Aggregate Supplemental Amount", *_both(sizing.aggregate_supplemental)],
        *(["", _tier_name(number, tier), *_both(tier.amount)] for number, tier in enumerate(sizing.tiers, 1)),
    ]
    note = f"Look-back {sizing.look_back_start} to {sizing.look_back_end}. Cover 1 is {peak.family} on {peak.day}."
    if not sizing.tiers:
        note += " No member reached a tier, so the Supplemental Amount is shared as the Regular Amount is."
    return Sheet(title, ["Step", "Component", "Amount", "$ billion"], rows, note)


def table_2(sizing: Sizing, member: str) -> Sheet:
    def lines(components: Iterator[Component]) -> list[list[object]]:
        return [[c.name, Dollars(c.size), percent(c.own, c.everyone), *_both(c.allocation)] for c in components]

    share = sizing.shares[member]
    rows: list[list[object]] = [
        *lines(regular_components(sizing, member)),
        ["Individual Regular Amount", None, None, *_both(share.regular)],
        *lines(tier_components(sizing, member)),
        ["Individual Supplemental Amount", None, None, *_both(share.supplemental)],
        ["Individual Total Amount", None, None, *_both(share.total)],
    ]
    columns = ["Component", "Size", "Percentage", "Allocation", "$ billion"]
    note = "Each amount is one split to the cent, so its parts may add up to a few cents more or less."
    return Sheet(f"Table 2: the allocation of {member}", columns, rows, note)


def shares_sheet(sizing: Sizing) -> Sheet:
    rows = [
        [member, Dollars(share.regular), Dollars(share.supplemental), Dollars(share.total)]
        for member, share in sizing.shares.items()
    ]
    return Sheet("Individual Total Amounts", ["Member", "Regular", "Supplemental", "Total"], rows)


def stability_sheets(stability: Stability) -> list[Sheet]:
    horizons = [
        [each.months, each.days, Dollars(peak.amount), peak.family, peak.day]
        for each in stability.horizons
        if (peak := each.cover_1)
    ]
    variations = [
        [each.family, Dollars(each.peak), Dollars(each.mean), None if ratio is None else f"{ratio:>8.2%}"]
        for each in stability.variations
        for ratio in [each.coefficient_of_variation]
    ]
    return [
        Sheet("Cover 1 by horizon", ["Months", "Days recorded", "Cover 1", "Family", "Day"], horizons),
        Sheet("Daily need by family", ["Family", "Peak", "Mean", "Coefficient of variation"], variations),
    ]
