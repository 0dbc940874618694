"""What a Margin Portfolio holds, netted by security."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import NamedTuple, Protocol, TypeVar

from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.money import Cents
from backstop.service import Refusal, some_of
from backstop_margin.factors import Dv01s, factor_name, in_units

_terms = attrgetter("kind", "coupon", "maturity", "spread", "haircut_class")


@dataclass(frozen=True)
class Holdings:
    positions: list[PositionRow] = field(default_factory=list)
    sensitivities: list[SensitivityRow] = field(default_factory=list)


class NetPosition(NamedTuple):
    """`size` is par if the row has that, and otherwise market value."""

    row: PositionRow
    size: Cents


class _OfPortfolio(Protocol):
    @property
    def member(self) -> str: ...
    @property
    def portfolio(self) -> str: ...


R = TypeVar("R", bound=_OfPortfolio)


def by_portfolio(rows: Iterable[R]) -> dict[tuple[str, str], list[R]]:
    found: dict[tuple[str, str], list[R]] = {}
    for row in rows:
        found.setdefault((row.member, row.portfolio), []).append(row)
    return dict(sorted(found.items()))


def net_positions(rows: Iterable[PositionRow], day: date) -> list[NetPosition]:
    """The Net Long and Net Short Positions, in the order of their securities."""
    first: dict[str, PositionRow] = {}
    sizes: dict[str, Cents] = {}
    for row in rows:
        earlier = first.setdefault(row.security, row)
        if earlier is not row and (_terms(earlier) != _terms(row) or (earlier.par is None) != (row.par is None)):
            raise Refusal(f"{row.security} has two rows with different terms")
        sizes[row.security] = sizes.get(row.security, 0) + (row.par or row.market_value or 0)
    held = [NetPosition(first[security], size) for security, size in sorted(sizes.items()) if size]
    if matured := [f"{row.security} matured on {row.maturity}" for row, _ in held if (row.maturity or date.max) <= day]:
        raise Refusal(some_of(matured))
    return held


def vendor_dv01s(rows: Iterable[SensitivityRow]) -> Dv01s:
    dv01s: Dv01s = {}
    for row in rows:
        factor = factor_name(row.tenor)
        dv01s[factor] = dv01s.get(factor, 0) + in_units(row.dv01)
    return dict(sorted(dv01s.items()))
