"""Market values and DV01s of portfolios on one day."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from math import fsum
from typing import NamedTuple

import numpy as np

from backstop.calendar import add_months
from backstop.risk_factors import UNITS, Dv01s, factor_name, tenor_months
from backstop.service import Refusal, some_of
from backstop_margin.groups import Valued
from backstop_margin.holdings import Holdings, Position, net_positions, vendor_dv01s
from backstop_margin.model.bonds import BondPricer
from backstop_margin.model.discounting import CURVE_YEARS
from backstop_margin.model.history import History


class Exposure(NamedTuple):
    """`dv01s` are those of the `modelled` positions. The vendor's stand for the ones that are `unpriced`."""

    dv01s: Dv01s
    modelled: list[Valued]
    under_haircut: list[Valued]
    unpriced: list[str]


class Valuation:
    """It is given every portfolio at the start, so that they share the work of pricing."""

    def __init__(self, history: History, day: date, portfolios: Iterable[Holdings], last_curve: date | None) -> None:
        self.history, self.day, self.last_curve = history, day, last_curve
        self._portfolios = list(portfolios)
        self._curve_ends = add_months(day, 12 * CURVE_YEARS)

    @cached_property
    def _pricer(self) -> BondPricer:
        if self.last_curve is None:
            raise Refusal(f"too little history: there is no Treasury curve by {self.day}")
        maturities = {held.maturity for holdings in self._portfolios for held in holdings.positions}
        on_curve = (maturity for maturity in maturities if maturity and self.day < maturity <= self._curve_ends)
        return BondPricer(self.day, self.history.par_yields(self.last_curve), on_curve)

    def exposure(self, holdings: Holdings) -> Exposure:
        net, dv01s = net_positions(holdings.positions, self.day), vendor_dv01s(holdings.sensitivities)
        given = [(held, held.size) for held in net if not held.by_terms]
        valued = given + self._price([held for held in net if held.by_terms], dv01s)
        return Exposure(
            dv01s,
            modelled=[(held, value) for held, value in valued if held.haircut_class is None],
            under_haircut=[(held, value) for held, value in valued if held.haircut_class is not None],
            unpriced=[held.security for held, _ in given if held.haircut_class is None],
        )

    def _price(self, positions: Sequence[Position], dv01s: Dv01s) -> list[Valued]:
        """Market values, adding the risk of those that are modelled to `dv01s`."""
        if not positions:
            return []
        maturities = [held.maturity or date.max for held in positions]
        if max(maturities) > self._curve_ends:
            late = [held.security for held in positions if (held.maturity or date.max) > self._curve_ends]
            raise Refusal(f"{some_of(late)} cannot be priced: the curve ends {CURVE_YEARS} years out")
        unit = self._pricer.per_unit_of_par(maturities, [float(held.coupon or 0) for held in positions])
        cents = unit * np.array([float(held.size) for held in positions])[:, None]

        risk = cents[[held.haircut_class is None for held in positions], 1:]
        risks = dict(zip(self._pricer.tenors, risk.T.tolist(), strict=True))
        for place, held in enumerate(positions):
            if held.spread is not None and held.haircut_class is None:
                if tenor_months(spread := factor_name(held.spread)):
                    raise Refusal(f"the spread of {held.security} is {spread}, which is a tenor of the curve")
                risks.setdefault(spread, []).extend(cents[place, 1:].tolist())
        for factor, parts in risks.items():
            # fsum is exact, so the order of the positions cannot change the last bit.
            dv01s[factor] = dv01s.get(factor, 0) + round(fsum(parts) * (UNITS // 100))
        return list(zip(positions, map(round, cents[:, 0].tolist()), strict=True))
