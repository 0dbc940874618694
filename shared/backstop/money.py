"""Money is whole cents. No float touches an amount."""

import re
from collections.abc import Mapping
from fractions import Fraction

Cents = int

_DOLLARS = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]+))?")
_has_two_places = re.compile(r"[0-9]{1,30}\.[0-9]{2}").fullmatch


def parse_dollars(text: str) -> Cents:
    """Read a decimal string of dollars, such as "1250000.5"."""
    if _has_two_places(text):
        return int(text.replace(".", ""))
    match = _DOLLARS.fullmatch(text)
    if match is None:
        raise ValueError(f"{text[:40]!r} is not an amount: write dollars as digits, such as 1250000.00")
    whole, places = match.groups("")
    if len(places) > 2:
        raise ValueError(f"{text[:40]} has more than two decimal places: amounts are whole cents")
    return int(whole + places.ljust(2, "0"))


def dollars(amount: Cents) -> str:
    """An amount as it goes on the wire: 1250000.00."""
    if amount < 0:
        return "-" + dollars(-amount)
    digits = str(amount).zfill(3)
    return f"{digits[:-2]}.{digits[-2:]}"


def grouped(amount: Cents) -> str:
    """An amount as it stands in a table: 1,250,000.00."""
    return "-" + grouped(-amount) if amount < 0 else f"{amount // 100:,}.{amount % 100:02}"


def usd(amount: Cents) -> str:
    """An amount as it stands in a sentence: $1,250,000.00."""
    return "-$" + grouped(-amount) if amount < 0 else "$" + grouped(amount)


def round_half_up(exact: Fraction) -> Cents:
    """The nearest cent, with a half going away from zero."""
    if exact < 0:
        return -round_half_up(-exact)
    return (2 * exact.numerator + exact.denominator) // (2 * exact.denominator)


def add_to(totals: dict[str, Cents], amounts: Mapping[str, Cents]) -> None:
    for name, amount in amounts.items():
        totals[name] = totals.get(name, 0) + amount


def changes(before: Mapping[str, Cents], after: Mapping[str, Cents]) -> dict[str, Cents]:
    """What must be added to each amount, in id order. Those that stay as they are are left out."""
    if before == after:
        return {}
    found = ((name, after.get(name, 0) - before.get(name, 0)) for name in sorted(before.keys() | after.keys()))
    return {name: change for name, change in found if change}
