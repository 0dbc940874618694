"""Market values and DV01s of portfolios on one day."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from math import fsum
from typing import NamedTuple

import numpy as np

from backstop.calendar import add_months
from backstop.service import Refusal, some_of
from backstop_margin.factors import UNITS, Dv01s, factor_name, tenor_months
from backstop_margin.groups import Valued
from backstop_margin.holdings import Holdings, NetPosition, net_positions, vendor_dv01s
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
        maturities = {row.maturity for holdings in self._portfolios for row in holdings.positions}
        on_curve = (maturity for maturity in maturities if maturity and self.day < maturity <= self._curve_ends)
        return BondPricer(self.day, self.history.par_yields(self.last_curve), on_curve)

    def exposure(self, holdings: Holdings) -> Exposure:
        held, dv01s = net_positions(holdings.positions, self.day), vendor_dv01s(holdings.sensitivities)
        given: list[Valued] = [position for position in held if position.row.par is None]
        valued = given + self._price([position for position in held if position.row.par is not None], dv01s)
        return Exposure(
            dv01s,
            modelled=[position for position in valued if position[0].haircut_class is None],
            under_haircut=[position for position in valued if position[0].haircut_class is not None],
            unpriced=[row.security for row, _ in given if row.haircut_class is None],
        )

    def _price(self, positions: Sequence[NetPosition], dv01s: Dv01s) -> list[Valued]:
        """Market values, adding the risk of those that are modelled to `dv01s`."""
        if not positions:
            return []
        rows = [position.row for position in positions]
        maturities = [row.maturity or date.max for row in rows]
        if max(maturities) > self._curve_ends:
            late = [row.security for row in rows if (row.maturity or date.max) > self._curve_ends]
            raise Refusal(f"{some_of(late)} cannot be priced: the curve ends {CURVE_YEARS} years out")
        unit = self._pricer.per_unit_of_par(maturities, [float(row.coupon or 0) for row in rows])
        cents = unit * np.array([float(position.size) for position in positions])[:, None]

        risk = cents[[row.haircut_class is None for row in rows], 1:]
        risks = dict(zip(self._pricer.tenors, risk.T.tolist(), strict=True))
        for place, row in enumerate(rows):
            if row.spread is not None and row.haircut_class is None:
                if tenor_months(spread := factor_name(row.spread)):
                    raise Refusal(f"the spread of {row.security} is {spread}, which is a tenor of the curve")
                risks.setdefault(spread, []).extend(cents[place, 1:].tolist())
        for factor, parts in risks.items():
            # fsum is exact, so the order of the positions cannot change the last bit.
            dv01s[factor] = dv01s.get(factor, 0) + round(fsum(parts) * (UNITS // 100))
        return list(zip(rows, map(round, cents[:, 0].tolist()), strict=True))
