"""Haircuts, in place of the model for positions less amenable to statistical analysis (GSD Rule 4 §1b)."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.commands.margin_parameters import HaircutRow
from backstop.money import Cents, round_half_up
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.doubts import Finding
from backstop_margin.holdings import Position, Valued

Rates = Mapping[str, Decimal]

_OTHER_NAMES = {"tips": ["inflation-linked"], "agency": ["agency debts"]}


class Haircut(NamedTuple):
    """With no `haircut_class`, the rate is the fallback. `cause` is why the model did not take the position."""

    position: Position
    value: Cents
    haircut_class: str | None
    rate: Fraction
    cause: Finding | None


def checked_haircuts(rows: Iterable[HaircutRow]) -> dict[str, Decimal]:
    rates: dict[str, Decimal] = {}
    for row in rows:
        if rates.setdefault(row.haircut_class, row.rate) != row.rate:
            raise Refusal(f"{row.haircut_class} has two different haircuts")
    return dict(sorted(rates.items()))


def class_of_kind(held: Position, rates: Rates) -> str | None:
    """A class that is named for a kind or a product takes those of its positions that the model cannot."""
    named = {name.casefold(): name for name in rates}
    wanted = (held.kind, *_OTHER_NAMES.get(held.kind or "", ()), held.product)
    return next((named[name] for name in wanted if name in named), None)


def fallback_rate(held: Position, day: date, rules: MarginRules) -> Fraction:
    """Years to maturity, rounded up, bound a security's duration. They say nothing if its principal is unknown."""
    fallback = rules.fallback_haircut.value
    unindexed = held.kind == "tips" and held.by_terms and held.index_ratio is None
    if held.maturity is None or held.product is None or unindexed:
        return Fraction(fallback.most)
    return Fraction(min(fallback.most, fallback.yield_move * -((day - held.maturity).days // 365)))


def haircuts_of(
    chosen: Iterable[Valued], set_aside: Iterable[tuple[Position, Finding]], rates: Rates, day: date, rules: MarginRules
) -> Iterator[Haircut]:
    """Of the positions `chosen` for one, and of those that the model has set aside, which stand at face value."""
    aside = ((held, held.face, cause) for held, cause in set_aside)
    for held, value, cause in (*((held, value, None) for held, value in chosen), *aside):
        name = held.haircut_class or class_of_kind(held, rates)
        if name is not None and name in rates:
            yield Haircut(held, value, name, Fraction(rates[name]), cause)
            continue
        unset = Finding("missing_rate", f"it is in the class {name}, for which no haircut is set", held.security)
        yield Haircut(held, value, None, fallback_rate(held, day, rules), cause or unset)


def findings_of(haircuts: Iterable[Haircut]) -> Iterator[Finding]:
    """A haircut that the corporation has set is the rule's own method for what the model cannot take, and no doubt."""
    for haircut in haircuts:
        if (cause := haircut.cause) and not (haircut.haircut_class and cause.kind == "not_modelled"):
            charged = f"the haircut for {haircut.haircut_class}" if haircut.haircut_class else "the fallback haircut"
            yield cause._replace(reason=f"{cause.reason}, so it is charged {charged}")


def total(haircuts: Iterable[Haircut]) -> Cents:
    return round_half_up(sum((abs(haircut.value) * haircut.rate for haircut in haircuts), Fraction()))
