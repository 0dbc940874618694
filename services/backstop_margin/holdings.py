"""What a Margin Portfolio holds, as it was reported."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol, TypeVar

from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.contracts.commands.margin_securities import Product, SecurityKind
from backstop.contracts.fields import Money
from backstop.money import Cents
from backstop.risk_factors import Dv01s, factor_name, in_units


class Position(NamedTuple):
    """A row, held compactly. `size` is par if it is priced `by_terms`, and otherwise market value.

    One with no `product` is left to the security master. One with a product and no `kind` is of format 1, where
    everything that was priced had a fixed coupon or none.
    """

    security: str
    product: Product | None
    by_terms: bool
    size: Money
    coupon: Decimal | None
    maturity: date | None
    spread: str | None
    haircut_class: str | None
    kind: SecurityKind | None = None
    index_ratio: Decimal | None = None
    index_spread: Decimal | None = None
    settlement_date: date | None = None
    repo_cash: Money | None = None

    @property
    def face(self) -> Cents:
        """What stands for its value when it cannot be priced."""
        return round(self.size * self.index_ratio) if self.by_terms and self.index_ratio else self.size


Valued = tuple[Position, Cents]


@dataclass(frozen=True)
class Holdings:
    """`described` are the positions for which the sensitivities were made, if those have since been replaced.

    The dates are those on which each part was recorded. Holdings that are read from files have none.
    """

    positions: list[Position] = field(default_factory=list)
    sensitivities: list[SensitivityRow] = field(default_factory=list)
    described: list[Position] | None = None
    positions_on: date | None = None
    sensitivities_on: date | None = None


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


def by_security(positions: Iterable[Position]) -> dict[str, list[Position]]:
    found: dict[str, list[Position]] = {}
    for position in positions:
        found.setdefault(position.security, []).append(position)
    return found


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
            row.kind,
            row.index_ratio,
            row.index_spread,
            row.settlement_date,
            row.repo_cash,
        )
        for row in rows
    ]


def vendor_dv01s(rows: Iterable[SensitivityRow]) -> Dv01s:
    dv01s: Dv01s = {}
    for row in rows:
        factor = factor_name(row.tenor)
        dv01s[factor] = dv01s.get(factor, 0) + in_units(row.dv01)
    return dict(sorted(dv01s.items()))
