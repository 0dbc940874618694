"""A derivation: figures that lead to an amount, and the terms that sum to it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from backstop.money import Cents, usd
from backstop.rulebooks.rulebook import Rulebook
from backstop_views.sheet import Dollars

READING = ". Reading: "


class Step(NamedTuple):
    """A step has a `figure` that later steps use, or an `amount` that is a term of the notice's."""

    part: str
    step: str
    working: str
    figure: Dollars | Decimal | None
    amount: Dollars | None
    rule: str


class DepositDay(NamedTuple):
    day: int
    date: date
    required: Dollars
    excluded: Dollars
    counted: Dollars


@dataclass
class Derivation:
    steps: list[Step] = field(default_factory=list)
    deposits: list[DepositDay] = field(default_factory=list)
    part: str = ""
    # The shares as they were recorded, whatever today's arithmetic makes of them.
    recorded: list[tuple[str, Cents]] = field(default_factory=list)

    def figure(self, step: str, working: str, figure: Cents | Decimal, rule: str) -> None:
        shown = figure if isinstance(figure, Decimal) else Dollars(figure)
        self.steps.append(Step(self.part, step, working, shown, None, rule))

    def term(self, step: str, working: str, amount: Cents, rule: str) -> None:
        self.steps.append(Step(self.part, step, working, None, Dollars(amount), rule))

    def rounding(self, cents: Cents, rule: str) -> None:
        working = "Its remainder was among the largest" if cents else "No spare cent fell to it"
        self.term("Rounding cent", working, cents, read_as(rule, "spare cents go to the largest remainders"))

    def absorb(self, other: "Derivation") -> None:
        """Take another's steps as working. Its terms become figures."""
        self.deposits = self.deposits or other.deposits
        self.recorded += other.recorded
        self.steps += [step._replace(figure=step.figure or step.amount, amount=None) for step in other.steps]

    @property
    def total(self) -> Cents:
        return sum(step.amount.cents for step in self.steps if step.amount is not None)


def own_part(amounts: Sequence[Cents], before: Cents, amount: Cents) -> slice | None:
    """The run of amounts that makes up one notice, if those ahead of it make up what was noticed `before`."""
    sums = list(accumulate(amounts, initial=0))
    if before in sums and before + amount in sums[(start := sums.index(before)) :]:
        return slice(start, sums.index(before + amount, start))
    return None


def rule_4(rulebook: Rulebook) -> str:
    """For what the two rulebooks have in different sections, and neither gives a parameter."""
    return re.sub(r" §+\w+", "", rulebook.loss_allocation.event_period_days.cite)


def read_as(rule: str, reading: str) -> str:
    """A citation, with how Backstop settles what the rule leaves open."""
    return rule + READING + reading


def proportion(amount: Cents, weight: Cents, of: Cents) -> str:
    return f"{usd(amount)} x {usd(weight)} / {usd(of)} = {exactly(Fraction(amount * weight, of))}, rounded down"


def exactly(cents: Fraction) -> str:
    """Dollars to six places, which is enough to see the remainder."""
    if cents < 0:
        return "-" + exactly(-cents)
    whole, fraction = divmod(cents, 1)
    places, rest = divmod(fraction * 10_000, 1)
    return usd(whole) + (f"{places:04}" + ("..." if rest else "") if fraction else "")
