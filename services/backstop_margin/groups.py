"""The figures that are a group's rate times its market value: the VaR Floor and the Margin Proxy."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from backstop.calendar import add_months
from backstop.contracts.commands.margin_parameters import GroupRow
from backstop.money import Cents, round_half_up
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.doubts import Finding
from backstop_margin.haircuts import fallback_rate
from backstop_margin.holdings import Position, Valued


class Part(NamedTuple):
    """A market value, and the rate at which it is charged."""

    name: str
    value: Cents
    rate: Fraction


def total(parts: Iterable[Part]) -> Cents:
    return round_half_up(sum((part.value * part.rate for part in parts), Fraction()))


def group_name(group: GroupRow) -> str:
    return group.product + (f" up to {group.up_to_years} years" if group.up_to_years else " of any maturity")


def checked_groups(rows: Sequence[GroupRow], rules: MarginRules) -> list[GroupRow]:
    """No group twice, and no floor below the least that GSD Rule 1, "VaR Charge" allows."""
    seen = set()
    for row in rows:
        if (name := group_name(row)) in seen:
            raise Refusal(f"there are two groups for {name}")
        seen.add(name)
        for given, least in (
            (row.floor_fraction, rules.least_floor_fraction),
            (row.floor_rate, rules.least_mbs_floor_rate),
        ):
            if given is not None and given < least.value:
                raise Refusal(f"the floor for {name} cannot be {given}: the least is {least.value} ({least.cite})")
    return sorted(rows, key=lambda row: (row.product, row.up_to_years is None, row.up_to_years))


def floor_rate(group: GroupRow, rules: MarginRules) -> Fraction:
    if group.minimum_volatility is None:
        return Fraction(group.floor_rate or rules.least_mbs_floor_rate.value)
    return Fraction(group.minimum_volatility) * Fraction(group.floor_fraction or rules.least_floor_fraction.value)


class Groups:
    """Products by remaining maturity. With None for `rows` there is no VaR Floor, and none is missed."""

    def __init__(self, rows: Sequence[GroupRow] | None, day: date, rules: MarginRules) -> None:
        self.day, self.rules = day, rules
        # Only mortgages have a floor that needs no benchmark.
        self._rows = [] if rows is None else [*rows, GroupRow(product="mbs")]
        self._limits: dict[str | None, list[date]] = {}
        self._places: dict[str | None, list[int]] = {}
        for place, group in enumerate(self._rows):
            limit = add_months(day, 12 * group.up_to_years) if group.up_to_years else date.max
            self._limits.setdefault(group.product, []).append(limit)
            self._places.setdefault(group.product, []).append(place)

    def has_proxy_rate(self, held: Position) -> bool:
        return (place := self._place(held)) is not None and self._rows[place].proxy_rate is not None

    def var_floor(self, positions: Iterable[Valued]) -> tuple[Cents, list[Finding]]:
        parts, findings = self.floor_parts(positions)
        return total(parts), findings

    def floor_parts(self, positions: Iterable[Valued]) -> tuple[list[Part], list[Finding]]:
        """Long plus short positions, times each group's percentage (GSD Rule 1, "VaR Charge").

        A position that no group covers takes the highest percentage that there is.
        """
        if not self._rows:
            return [], []
        gross, findings, rates = [0] * len(self._rows), [], [floor_rate(group, self.rules) for group in self._rows]
        highest = rates.index(max(rates))
        for held, value in positions:
            if (place := self._place(held)) is None:
                reason = f"no VaR Floor group covers this {held.product} position, so it takes the highest floor"
                findings.append(Finding("missing_rate", reason, held.security))
            gross[highest if place is None else place] += abs(value)
        parts = zip(self._rows, gross, rates, strict=True)
        return [Part(group_name(group), value, rate) for group, value, rate in parts if value], findings

    def margin_proxy(
        self, positions: Iterable[Valued], described: Iterable[Valued] = ()
    ) -> tuple[Cents, list[Finding]]:
        parts, findings = self.proxy_parts(positions, described)
        return total(parts), findings

    def proxy_parts(
        self, positions: Iterable[Valued], described: Iterable[Valued] = ()
    ) -> tuple[list[Part], list[Finding]]:
        """Each group's net position, times its index's price move (GSD Rule 1, "Margin Proxy").

        Where the model has margined the positions `described`, it is of the change since then, if that is less.
        """
        now, unrated = self._net(positions)
        then, unrated_then = self._net(described)
        parts = [
            Part(
                group_name(self._rows[place]),
                min(abs(net), abs(net - then.get(place, 0))),
                Fraction(self._rows[place].proxy_rate or 0),
            )
            for place, net in now.items()
        ]
        if {*unrated} == {*unrated_then}:
            return parts, []
        parts += [Part(held.security, abs(value), fallback_rate(held, self.day, self.rules)) for held, value in unrated]
        reason = "the Margin Proxy has no proxy_rate for {}, and uses the fallback haircut"
        return parts, [Finding("missing_rate", reason.format(h.product), h.security) for h, _ in unrated]

    def _net(self, positions: Iterable[Valued]) -> tuple[dict[int, Cents], list[Valued]]:
        net, unrated = dict[int, Cents](), []
        for held, value in positions:
            if (place := self._place(held)) is None or self._rows[place].proxy_rate is None:
                unrated.append((held, value))
            else:
                net[place] = net.get(place, 0) + value
        return net, unrated

    def _place(self, held: Position) -> int | None:
        limits = self._limits.get(held.product, ())
        place = bisect_left(limits, held.maturity or date.max)
        return self._places[held.product][place] if place < len(limits) else None
