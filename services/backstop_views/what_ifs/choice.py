"""Staying against withdrawing, as the member itself may see it.

Operations' `exposure` counts the loss from before the defaulter's own resources, and tries it at exactly the sum of the
others' caps. Here it is counted from after those resources and tried at round sums, so neither can be read off.
"""

from datetime import date
from typing import NamedTuple

from backstop.contracts.fields import LARGEST_AMOUNT
from backstop.failures import Failure
from backstop.money import Cents, usd
from backstop.runtime.simulation import Simulation
from backstop.service import Refusal
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.states import States
from backstop_views.what_ifs.exposure import Exposure

MOST_SIZES = 5
_COLUMNS = ["Further loss for members", "Rounds", "Pays, staying", "Pays, withdrawing", "Spared by withdrawing"]


class OpenRound(NamedTuple):
    book: str
    number: int
    withdraw_by: date


def divisions_with_a_choice(house: States, member: str) -> list[str]:
    """Only Tier One has a cap to withdraw to (GSD Rule 4 §7b)."""
    memberships = membership.memberships_of(house.membership, member)
    return [own.division for own in memberships if own.tier == 1 and own.default is None]


def open_rounds(house: States, member: str) -> list[OpenRound]:
    """Those in which it can still give notice, the soonest to close first."""
    accounts, divisions = house.allocation, divisions_with_a_choice(house, member)
    rounds = (OpenRound(*round[:3]) for round in allocation.latest_rounds(accounts, member))
    still_open = (r for r in rounds if r.withdraw_by >= accounts.today and r.book.startswith(tuple(divisions)))
    return sorted(still_open, key=lambda round: round.withdraw_by)


def choice_sheets(house: Simulation, member: str, loss: Cents | None = None) -> list[Sheet]:
    return [_choice(house, member, name, loss) for name in divisions_with_a_choice(States.of(house), member)]


def _choice(house: Simulation, member: str, division: str, loss: Cents | None) -> Sheet:
    title = f"Staying or withdrawing in {division}"
    try:
        curve = Exposure(house, member, division, None, None)
        if curve.entry is None:
            return Sheet(title, _COLUMNS, [], "It is not on the roster of the Event Period, so it pays nothing.")
        sizes = [0, *_round_sums(curve)] if loss is None else [loss]
        points = [curve.at(size and min(curve.cushion + size, LARGEST_AMOUNT)) for size in sizes]
    except (Failure, Refusal):
        # The reason may name another member.
        return Sheet(title, _COLUMNS, [], "This cannot be worked out. Operations can tell why, by `backstop exposure`.")
    rows = [
        [Dollars(size), at.rounds, *map(Dollars, (at.staying, at.withdrawing, at.staying - at.withdrawing))]
        for size, at in zip(sizes, points, strict=True)
    ]
    return Sheet(title, _COLUMNS, rows, _terms(curve, curve.entry.loss_allocation_cap))


def _round_sums(curve: Exposure) -> list[Cents]:
    sizes = (size - curve.cushion for size in curve.losses() if size > curve.cushion)
    return sorted({round(size, 2 - len(str(size))) for size in sizes})[-MOST_SIZES:]


def _terms(curve: Exposure, cap: Cents) -> str:
    subject = "a new loss that all members share" if curve.is_new else f"more loss on {curve.event}"
    terms = [
        f"This supposes {subject}, in the Event Period from {curve.event_period}, where its cap is {usd(cap)}.",
        f"The amounts are on top of the {usd(curve.account.charged)} already charged." if curve.account.charged else "",
        "It has withdrawn: staying means that the withdrawal is made void." if curve.has_withdrawn else "",
    ]
    return " ".join(filter(None, terms))
