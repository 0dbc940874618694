"""Prices and key-rate DV01s of each kind of security, on one day's market."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from backstop.calendar import add_months
from backstop.service import Refusal
from backstop_margin.holdings import Position
from backstop_margin.market import Market
from backstop_margin.model.bonds import BondPricer
from backstop_margin.model.discounting import CURVE_YEARS, Floats


class Priced(NamedTuple):
    """`per_unit` of par has a row for each position: its value with accrued interest, then each factor's DV01."""

    positions: list[Position]
    factors: list[str]
    per_unit: Floats


class Pricer:
    """It is given every date that may be asked for at the start, so that portfolios share the work."""

    def __init__(self, market: Market, dates: Iterable[date | None]) -> None:
        self.market, self.curve_ends = market, add_months(market.day, 12 * CURVE_YEARS)
        self._dates = {min(day, self.curve_ends) for day in dates if day and day > market.day}
        self._pricers: dict[bool, BondPricer | str] = {}

    def no_curve(self) -> str | None:
        """Why nothing at all can be priced."""
        nominal = self._pricer(real=False)
        return nominal if isinstance(nominal, str) else None

    def obstacle(self, held: Position) -> str | None:
        """Why one position cannot be, though its terms are known."""
        if held.maturity and held.maturity > self.curve_ends:
            return f"it cannot be priced, as the curve ends {CURVE_YEARS} years out"
        real = self._pricer(real=True) if held.kind == "tips" else None
        return real if isinstance(real, str) else None

    def priced(self, positions: Sequence[Position]) -> Iterator[Priced]:
        if fixed := [held for held in positions if held.kind not in ("tips", "frn")]:
            bonds = self._bonds(real=False)
            yield Priced(fixed, bonds.tenors, bonds.per_unit_of_par(*_terms(fixed)))
        if linked := [held for held in positions if held.kind == "tips"]:
            bonds, ratios = self._bonds(real=True), np.array([float(held.index_ratio or 1) for held in linked])
            yield Priced(linked, bonds.tenors, bonds.per_unit_of_par(*_terms(linked)) * ratios[:, None])
        if floating := [held for held in positions if held.kind == "frn"]:
            bonds, spreads = self._bonds(real=False), [float(held.index_spread or 0) for held in floating]
            yield Priced(floating, bonds.tenors, bonds.floating_per_unit_of_par(*_terms(floating), spreads))

    def cash(self, legs: list[Position]) -> Priced:
        """A unit that is paid on each leg's settlement date."""
        days = [min(held.settlement_date or date.max, self.curve_ends) for held in legs]
        bonds = self._bonds(real=False)
        return Priced(legs, bonds.tenors, bonds.per_unit_of_par(days, [0.0] * len(days)))

    def _bonds(self, real: bool) -> BondPricer:
        pricer = self._pricer(real)
        assert not isinstance(pricer, str), pricer
        return pricer

    def _pricer(self, real: bool) -> BondPricer | str:
        if real not in self._pricers:
            market = self.market
            missing = f"too little history: there is no Treasury curve by {market.day}"
            yields = market.real_yields if real else market.curves.par_yields() if market.curves.sound else missing
            try:
                self._pricers[real] = yields if isinstance(yields, str) else BondPricer(market.day, yields, self._dates)
            except Refusal as refusal:
                self._pricers[real] = str(refusal)
        return self._pricers[real]


def _terms(positions: Sequence[Position]) -> tuple[list[date], list[float]]:
    return [held.maturity or date.max for held in positions], [float(held.coupon or 0) for held in positions]
