"""What a Margin Portfolio holds, netted by security."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol, TypeVar

from backstop.contracts.commands.margin_positions import PositionRow, Product, SensitivityRow
from backstop.contracts.fields import Money
from backstop.risk_factors import Dv01s, factor_name, in_units
from backstop.service import Refusal, some_of


class Position(NamedTuple):
    """A row, held compactly. `size` is par if it is priced `by_terms`, and otherwise market value."""

    security: str
    product: Product
    by_terms: bool
    size: Money
    coupon: Decimal | None
    maturity: date | None
    spread: str | None
    haircut_class: str | None


@dataclass(frozen=True)
class Holdings:
    positions: list[Position] = field(default_factory=list)
    sensitivities: list[SensitivityRow] = field(default_factory=list)


Book = dict[str, dict[str, Holdings]]
"""Each member's Margin Portfolios."""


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


def positions_of(rows: Iterable[PositionRow]) -> list[Position]:
    return [
        Position(
            row.security,
            row.product,
            row.par is not None,
            row.par or row.market_value or 0,
            row.coupon,
            row.maturity,
            row.spread,
            row.haircut_class,
        )
        for row in rows
    ]


def net_positions(positions: Iterable[Position], day: date) -> list[Position]:
    """The Net Long and Net Short Positions, in the order of their securities."""
    net: dict[str, Position] = {}
    for position in positions:
        earlier = net.get(position.security)
        if earlier is not None and earlier._replace(size=position.size) != position:
            raise Refusal(f"{position.security} has two rows with different terms")
        net[position.security] = position if earlier is None else earlier._replace(size=earlier.size + position.size)
    held = [net[security] for security in sorted(net) if net[security].size]
    if matured := [f"{p.security} matured on {p.maturity}" for p in held if p.maturity and p.maturity <= day]:
        raise Refusal(some_of(matured))
    return held


def vendor_dv01s(rows: Iterable[SensitivityRow]) -> Dv01s:
    dv01s: Dv01s = {}
    for row in rows:
        factor = factor_name(row.tenor)
        dv01s[factor] = dv01s.get(factor, 0) + in_units(row.dv01)
    return dict(sorted(dv01s.items()))
