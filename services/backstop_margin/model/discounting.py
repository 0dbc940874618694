"""Discount factors bootstrapped from par yields, with each yield also moved a basis point either way."""

from bisect import bisect_left
from datetime import date
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from backstop.calendar import add_months
from backstop.risk_factors import UNITS, real_tenor_months, tenor_months
from backstop.service import Refusal
from backstop_margin.model.history import Integers

Floats = NDArray[np.float64]

# A year beyond the longest bond, so that one traded before its issue is still on the curve.
CURVE_YEARS = 31

_BASIS_POINT = 0.0001
_STEEPEST = 0.25
_SERIES_TERMS = 24


class DiscountCurve:
    """A par bond matures every half year, at a yield linear between the tenors and flat beyond them.

    Tenors under six months are simple interest on actual/365. Discount factors are log-linear between nodes.
    The columns of `factors` are the curve as it is, then each tenor lowered, then each raised.
    """

    def __init__(self, day: date, par_yields: dict[str, int]) -> None:
        self.tenors = list(par_yields)
        months = [tenor_months(tenor) or real_tenor_months(tenor) or Fraction() for tenor in self.tenors]
        bumps = np.eye(len(months)) * _BASIS_POINT
        published = np.array([level / (100 * UNITS) for level in par_yields.values()])
        yields = published[:, None] + np.hstack([np.zeros((len(months), 1)), -bumps, bumps])

        nodes = {0: np.ones(yields.shape[1])}
        for length, rate in zip(months, yields, strict=True):
            if length < 6:
                days = (add_months(day, int(length)) - day).days + int(30 * (length % 1))
                nodes[days] = 1 / (1 + rate * days / 365)
        annuity = np.zeros(yields.shape[1])
        for term in range(6, 12 * CURVE_YEARS + 1, 6):
            coupon = _interpolated(months, yields, term) / 2
            nodes[(add_months(day, term) - day).days] = factor = (1 - coupon * annuity) / (1 + coupon)
            annuity = annuity + factor
        self.days, self.factors = np.array(list(nodes)), np.array(list(nodes.values()))
        if not (np.abs(np.diff(self.factors, axis=0)) < _STEEPEST * self.factors[:-1]).all():
            raise Refusal("the last curve is too steep or too high to price from: check its yields")

    def values_and_dv01s(self, days: Integers) -> Floats:
        """For a dollar paid so many days on: its value, then its DV01 at each tenor."""
        node = np.searchsorted(self.days[1:-1], days, side="right")
        elapsed = (days - self.days[node]) / (self.days[node + 1] - self.days[node])
        factors = self.factors[node] * _power(self.factors[node + 1] / self.factors[node], elapsed[:, None])
        value, lowered, raised = np.hsplit(factors, [1, 1 + len(self.tenors)])
        return np.hstack([value, (lowered - raised) / 2])


def _interpolated(months: list[Fraction], yields: Floats, term: int) -> Floats:
    longer = bisect_left(months, term)
    if longer in (0, len(months)):
        return np.asarray(yields[min(longer, len(months) - 1)])
    weight = float((term - months[longer - 1]) / (months[longer] - months[longer - 1]))
    return np.asarray(yields[longer - 1] * (1 - weight) + yields[longer] * weight)


def _power(base: Floats, exponent: Floats) -> Floats:
    """The binomial series, for a base near one. The last bit of `pow` differs from one machine to another."""
    excess, total = base - 1, np.ones_like(base)
    for term in range(_SERIES_TERMS, 0, -1):
        total = 1 + total * excess * ((exponent - term + 1) / term)
    return total
