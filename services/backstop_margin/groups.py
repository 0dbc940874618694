"""The figures that are a rate times a market value: the VaR Floor, the Margin Proxy and haircuts."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from backstop.calendar import add_months
from backstop.contracts.commands.margin_parameters import GroupRow, HaircutRow
from backstop.money import Cents, round_half_up
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.holdings import Position

Valued = tuple[Position, Cents]
Grouped = list[tuple[GroupRow, list[Cents]]]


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


def checked_haircuts(rows: Iterable[HaircutRow]) -> dict[str, Decimal]:
    rates: dict[str, Decimal] = {}
    for row in rows:
        if rates.setdefault(row.haircut_class, row.rate) != row.rate:
            raise Refusal(f"{row.haircut_class} has two different haircuts")
    return dict(sorted(rates.items()))


def by_group(positions: Iterable[Valued], groups: Sequence[GroupRow], day: date) -> Grouped:
    """Market values by product and remaining maturity. Only mortgages have a floor that needs no benchmark."""
    listed = [*groups, GroupRow(product="mbs")]
    grouped: Grouped = [(group, []) for group in listed]
    limits: dict[str, list[date]] = {}
    members: dict[str, list[list[Cents]]] = {}
    for group, values in grouped:
        limit = add_months(day, 12 * group.up_to_years) if group.up_to_years else date.max
        limits.setdefault(group.product, []).append(limit)
        members.setdefault(group.product, []).append(values)
    for held, value in positions:
        ends = limits.get(held.product, ())
        place = bisect_left(ends, held.maturity or date.max)
        if place == len(ends):
            raise Refusal(f"no VaR Floor group covers {held.security} ({held.product}, maturing {held.maturity})")
        members[held.product][place].append(value)
    return [(group, values) for group, values in grouped if values]


def floor_rate(group: GroupRow, rules: MarginRules) -> Fraction:
    if group.minimum_volatility is None:
        return Fraction(group.floor_rate or rules.least_mbs_floor_rate.value)
    return Fraction(group.minimum_volatility) * Fraction(group.floor_fraction or rules.least_floor_fraction.value)


def var_floor(grouped: Grouped, rules: MarginRules) -> Cents:
    """Long plus short positions, times each group's percentage (GSD Rule 1, "VaR Charge")."""
    return _total(sum(map(abs, values)) * floor_rate(group, rules) for group, values in grouped)


def margin_proxy(grouped: Grouped) -> Cents:
    """Each group's net position, times its index's price move (GSD Rule 1, "Margin Proxy")."""
    if missing := [group_name(group) for group, _ in grouped if group.proxy_rate is None]:
        raise Refusal(f"the data is stale, and the Margin Proxy has no proxy_rate for {', '.join(missing)}")
    return _total(abs(sum(values)) * Fraction(group.proxy_rate or 0) for group, values in grouped)


def haircuts(positions: Sequence[Valued], rates: dict[str, Decimal]) -> Cents:
    """In place of the model, for positions less amenable to statistical analysis (GSD Rule 4 §1b)."""
    for held, _ in positions:
        if held.haircut_class not in rates:
            raise Refusal(f"{held.security} is in the class {held.haircut_class}, for which no haircut is set")
    return _total(abs(value) * Fraction(rates[str(held.haircut_class)]) for held, value in positions)


def _total(parts: Iterable[Fraction]) -> Cents:
    return round_half_up(sum(parts, Fraction()))
