"""Deriving a member's Individual Total Amount, step by step. It names no other member or family."""

from collections.abc import Iterator, Mapping
from typing import Any

from backstop.contracts.events.cclf import Sizing
from backstop.contracts.notices.cclf import StudyFigures
from backstop.money import Cents, usd
from backstop_cclf.queries import State
from backstop_views.sheet import Dollars, Sheet
from backstop_views.tables.cclf_sizing import Component, regular_components, tier_components

Step = tuple[str, str, Cents, str]

DEFINITIONS = "GSD Rule 1"
REGULAR, SUPPLEMENTAL, TOTAL = (f"GSD Rule 22A §2a(b)({clause})" for clause in ("iii", "iv", "v"))


def explain_cclf_amounts(state: State, data: Mapping[str, Any]) -> list[Sheet]:
    """`data` is that of a `cclf.amounts` notice."""
    sizing, member = state.sizings[data["sizing"]].sized.sizing, data["member"]
    note = "The rules are those of SR-FICC-2017-002."
    return [
        _sheet(f"The facility, under sizing {data['sizing']}", facility_steps(sizing)),
        _sheet(f"The Individual Total Amount of {member}", individual_steps(sizing, member), note),
    ]


def _sheet(title: str, steps: Iterator[Step], note: str = "") -> Sheet:
    rows = [[step, working, Dollars(amount), rule] for step, working, amount, rule in steps]
    return Sheet(title, ["Step", "Working", "Amount", "Rule"], rows, note)


def facility_steps(sizing: Sizing | StudyFigures) -> Iterator[Step]:
    days = f"The largest daily need of a family, {sizing.look_back_start} to {sizing.look_back_end}"
    share, least = sizing.parameters.liquidity_percentage, usd(sizing.parameters.minimum_buffer)
    yield "Historical Cover 1", days, sizing.cover_1.amount, DEFINITIONS
    yield "Liquidity Buffer", f"{share:%} of Cover 1, and at least {least}", sizing.buffer, DEFINITIONS
    working = "Cover 1 + buffer"
    if sizing.by_decision:
        yield "Increase by decision", "Set by the corporation", sizing.by_decision, "GSD Rule 22A §2a(b)(vii)"
        working += " + increase"
    yield "Aggregate Total Amount", working, sizing.aggregate_total, DEFINITIONS
    yield "Aggregate Regular Amount", "Set by the corporation", sizing.aggregate_regular, "GSD Rule 22A §2a(b)(ii)"
    yield "Aggregate Supplemental Amount", "Total - regular", sizing.aggregate_supplemental, DEFINITIONS


def individual_steps(sizing: Sizing, member: str) -> Iterator[Step]:
    share, sides = sizing.shares[member], list(regular_components(sizing, member))
    for side, clause in zip(sides, "AB", strict=True):
        working = f"{usd(side.size)} x its peak of {usd(side.own)} / all peaks of {usd(side.everyone)}"
        yield side.name, working, side.allocation, f"{REGULAR}({clause})"
    yield from _rounding(share.regular, sides)
    yield "Individual Regular Amount", "Receive + deliver", share.regular, REGULAR
    if sizing.tiers:
        reached = [tier for tier in tier_components(sizing, member) if tier.own]
        for tier in reached:
            working = f"{usd(tier.size)} x its {tier.own:,} of the {tier.everyone:,} observations above the floor"
            yield tier.name, working, tier.allocation, f"{SUPPLEMENTAL}(A)-(B)"
        yield from _rounding(share.supplemental, reached)
        working, rule = "The sum over its tiers" if reached else "It reached no tier", f"{SUPPLEMENTAL}(C)"
    else:
        working, rule = "No member reached a tier, so it is shared as the Regular Amount is", "Reading"
    yield "Individual Supplemental Amount", working, share.supplemental, rule
    yield "Individual Total Amount", "Regular + supplemental", share.total, TOTAL


def _rounding(amount: Cents, parts: list[Component]) -> Iterator[Step]:
    if difference := amount - sum(part.allocation for part in parts):
        yield "Rounding", "One split over all members, by the largest remainder", difference, "Reading"
