"""Risk factors: their names, and the whole units in which levels and DV01s are held."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from backstop.service import Refusal

# A contract's number has at most twelve places, so every level and DV01 is a whole number of units.
UNITS = 10**12
UNITS_PER_BASIS_POINT = UNITS // 100

Quote = tuple[date, str, Decimal]
"""A day, a factor as it was written, and its level in percent."""

Levels = dict[str, dict[date, int]]
"""Each factor's level on each day that has one, in units of a percent."""

Dv01s = dict[str, int]
"""The loss when each factor rises one basis point, in units of a dollar."""

_LONGEST_TENOR_MONTHS = 1200
_TENOR = re.compile(r"([0-9]{1,3}(?:\.5)?)[ _-]*(?:(m|mos?|months?)|y|yrs?|years?)\.?", re.IGNORECASE)
_REAL_TENOR = re.compile(r"dfii([0-9]{1,2})|real (.+)|(.+) real")


def in_units(number: Decimal) -> int:
    numerator, denominator = number.as_integer_ratio()
    return numerator * UNITS // denominator


@lru_cache(maxsize=1024)
def tenor_months(factor: str) -> Fraction | None:
    """None for a factor that is not a point of the Treasury curve."""
    match = _TENOR.fullmatch(factor)
    months = Fraction(match[1]) * (1 if match[2] else 12) if match else Fraction()
    return months if 0 < months <= _LONGEST_TENOR_MONTHS else None


@lru_cache(maxsize=1024)
def real_tenor_months(factor: str) -> Fraction | None:
    """A point of the real yield curve is named as FRED names it, `dfii10`, or like `real 10 yr`."""
    match = _REAL_TENOR.fullmatch(factor)
    return tenor_months(f"{match[1]}y" if match[1] else match[2] or match[3]) if match else None


@lru_cache(maxsize=1024)
def factor_name(written: str) -> str:
    """One spelling for each factor: the Treasury itself writes both `1 Mo` and `1.5 Month`."""
    name = " ".join(written.split())
    months = tenor_months(name)
    if months is None:
        return name.lower()
    return f"{months // 12} Yr" if months % 12 == 0 else f"{float(months):g} Mo"


def levels_of(quotes: Iterable[Quote]) -> Levels:
    levels: Levels = {}
    for day, factor, percent in quotes:
        name, level = factor_name(factor), in_units(percent)
        if levels.setdefault(name, {}).setdefault(day, level) != level:
            raise Refusal(f"{name} has two different levels for {day}")
    return {name: dict(sorted(levels[name].items())) for name in sorted(levels)}
