"""Values and key-rate DV01s of bills, notes and bonds."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from backstop_margin.model.discounting import CURVE_YEARS, DiscountCurve, Floats
from backstop_margin.model.history import Integers


class BondPricer:
    """A bond is linear in its coupon, so each maturity is priced once however many positions share it."""

    def __init__(self, day: date, par_yields: dict[str, int], maturities: Iterable[date]) -> None:
        curve = DiscountCurve(day, par_yields)
        self.tenors = curve.tenors
        self._rows = {maturity: row for row, maturity in enumerate(sorted(set(maturities)))}
        schedule = _days_to_payments(day, list(self._rows))
        days = np.flatnonzero(np.bincount(schedule.ravel()))
        dollar = curve.values_and_dv01s(days) * (days > 0)[:, None]
        payments = np.searchsorted(days, schedule.T)
        self._principal = dollar[payments[0]]
        self._annuity = np.zeros_like(self._principal)
        for payment in payments:
            self._annuity += dollar[payment]

    def per_unit_of_par(self, maturities: Sequence[date], coupons: Sequence[float]) -> Floats:
        """For each security: its price with accrued interest, then its DV01 at each tenor."""
        rows = [self._rows[maturity] for maturity in maturities]
        return np.asarray(self._principal[rows] + self._annuity[rows] * (np.array(coupons) / 2)[:, None])


def _days_to_payments(day: date, maturities: list[date]) -> Integers:
    """Every half year back from maturity, and zero once paid. A maturity at a month's end keeps to months' ends."""
    last = np.array(maturities, dtype="datetime64[D]")[:, None]
    month = last.astype("datetime64[M]")
    months = month - np.arange(0, 12 * CURVE_YEARS + 1, 6)
    month_ends = (months + 1).astype("datetime64[D]") - 1
    same_day = np.minimum(months.astype("datetime64[D]") + (last - month.astype("datetime64[D]")), month_ends)
    dates = np.where(last == month_ends[:, :1], month_ends, same_day)
    return np.asarray(np.maximum((dates - np.datetime64(day)).astype(np.int64), 0))
