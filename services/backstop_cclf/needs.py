"""Liquidity Needs, by member and by Affiliated Family (GSD Rule 1)."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple, Self
from unicodedata import normalize

from backstop.calendar import ONE_DAY, add_months
from backstop.contracts.commands.cclf import ObligationRow
from backstop.contracts.events.cclf import PeakNeed
from backstop.contracts.fields import Money
from backstop.money import Cents


class Obligations(NamedTuple):
    """One member's day."""

    receive: Money
    deliver: Money
    funds_only: Money

    @classmethod
    def of(cls, row: ObligationRow) -> Self:
        return cls(abs(row.receive), abs(row.deliver), row.funds_only)

    @property
    def liquidity_need(self) -> Cents:
        return self.receive + self.funds_only


class Family(NamedTuple):
    """A member with no affiliates stands alone, even if some family happens to bear its id."""

    name: str
    affiliated: bool


History = dict[date, dict[str, Obligations]]
Families = Mapping[str, Family]


def family_of(member: str, family: str | None) -> Family:
    return Family(family or member, family is not None)


def bare(name: str) -> str:
    """A name without its case and spacing. Two that differ only in those are likely one, typed twice."""
    return "".join(normalize("NFKC", name).casefold().split())


def look_back(history: History, start: date, end: date) -> History:
    return {day: history[day] for day in sorted(history) if start <= day <= end}


def start_of_months_to(end: date, months: int) -> date:
    """Six months to 31 December start on 1 July (SR-FICC-2017-002, footnote 17)."""
    return add_months(end + ONE_DAY, -months)


def family_needs(members: Mapping[str, Obligations], families: Families) -> dict[Family, Cents]:
    needs: dict[Family, Cents] = {}
    for member, obligations in members.items():
        family = families[member]
        needs[family] = needs.get(family, 0) + obligations.liquidity_need
    return needs


def daily_peaks(history: History, families: Families) -> Iterator[tuple[Cents, date, Family]]:
    """Each day's largest family need, negated so that the least is the largest and ties go to the earlier day."""
    for day, members in history.items():
        if needs := family_needs(members, families):
            largest = max(needs.values())
            yield -largest, day, min(family for family, need in needs.items() if need == largest)


def highest(peaks: Iterable[tuple[Cents, date, Family]]) -> PeakNeed | None:
    if (largest := min(peaks, default=None)) is None:
        return None
    negated, day, family = largest
    return PeakNeed(family=family.name, day=day, amount=max(-negated, 0))


def cover_1(history: History, families: Families) -> PeakNeed | None:
    """The largest need of one family on one day, and never below zero. Ties go to the earlier day, then by id."""
    return highest(daily_peaks(history, families))
