"""Values and key-rate DV01s of fixed-rate and floating-rate securities."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from backstop_margin.model.discounting import CURVE_YEARS, DiscountCurve, Floats
from backstop_margin.model.history import Integers

_DAYS_BETWEEN_RESETS = 7


class BondPricer:
    """A bond is linear in its coupon, so each maturity is priced once however many positions share it."""

    def __init__(self, day: date, par_yields: dict[str, int], maturities: Iterable[date]) -> None:
        self._day, self._curve = day, DiscountCurve(day, par_yields)
        self.tenors = self._curve.tenors
        self._floaters: dict[date, Floats] = {}
        self._rows = {maturity: row for row, maturity in enumerate(sorted(set(maturities)))}
        dollar, payments = self._payments(_days_to_payments(day, list(self._rows), months_apart=6))
        self._principal = dollar[payments[0]]
        self._annuity = np.zeros_like(self._principal)
        for payment in payments:
            self._annuity += dollar[payment]

    def per_unit_of_par(self, maturities: Sequence[date], coupons: Sequence[float]) -> Floats:
        """For each security: its price with accrued interest, then its DV01 at each tenor."""
        rows = np.array([self._rows[maturity] for maturity in maturities])
        return np.asarray(self._principal[rows] + self._annuity[rows] * (np.array(coupons) / 2)[:, None])

    def floating_per_unit_of_par(
        self, maturities: Sequence[date], rates: Sequence[float], spreads: Sequence[float]
    ) -> Floats:
        """A note that pays the curve's own short rate is worth par, and has the risk only of a week's fixed rate.

        To that are added its spread, which is a fixed annuity, and the interest accrued at today's rate. Both are
        actual/360, and paid quarterly.
        """
        if new := sorted({*maturities} - self._floaters.keys()):
            self._floaters.update(zip(new, self._floating_parts(new), strict=True))
        principal, annuity, accrual = np.array([self._floaters[maturity] for maturity in maturities]).swapaxes(0, 1)
        return np.asarray(principal + annuity * np.array(spreads)[:, None] + accrual * np.array(rates)[:, None])

    def _floating_parts(self, maturities: Sequence[date]) -> Floats:
        schedule = _days_to_payments(self._day, maturities, months_apart=3)
        dollar, payments = self._payments(schedule)
        lengths = -np.diff(np.maximum(schedule, 0), axis=1, append=0).T / 360
        annuity, accrual = np.zeros((2, len(maturities), dollar.shape[1]))
        for payment, length in zip(payments, lengths, strict=True):
            annuity += dollar[payment] * length[:, None]
        accrual[:, 0] = _current_period(schedule)[0] / 360
        week = self._curve.values_and_dv01s(np.minimum(schedule[:, 0], _DAYS_BETWEEN_RESETS))
        return np.stack([week / week[:, :1], annuity, accrual], axis=1)

    def _payments(self, schedule: Integers) -> tuple[Floats, Integers]:
        """A dollar's value and DV01s on each day that has a payment, and each payment's row in those."""
        due = np.maximum(schedule, 0)
        days = np.flatnonzero(np.bincount(due.ravel()))
        return self._curve.values_and_dv01s(days) * (days > 0)[:, None], np.searchsorted(days, due.T)


def accrued_interest(day: date, maturities: Sequence[date], rates: Sequence[float], floating: bool) -> Floats:
    """On a unit of par: actual/actual and half-yearly, or for a floating rate actual/360 and quarterly."""
    elapsed, length = _current_period(_days_to_payments(day, maturities, months_apart=3 if floating else 6))
    return np.asarray(np.array(rates) * elapsed / (360 if floating else 2 * length))


def _current_period(schedule: Integers) -> tuple[Integers, Integers]:
    """The days since the last payment, and from that to the next."""
    rows, last = np.arange(len(schedule)), (schedule > 0).sum(axis=1)
    return -schedule[rows, last], schedule[rows, last - 1] - schedule[rows, last]


def _days_to_payments(day: date, maturities: Sequence[date], months_apart: int) -> Integers:
    """Back from maturity, and not above zero once paid. A maturity at a month's end keeps to months' ends."""
    last = np.array(maturities, dtype="datetime64[D]")[:, None]
    month = last.astype("datetime64[M]")
    months = month - np.arange(0, 12 * CURVE_YEARS + months_apart + 1, months_apart)
    month_ends = (months + 1).astype("datetime64[D]") - 1
    same_day = np.minimum(months.astype("datetime64[D]") + (last - month.astype("datetime64[D]")), month_ends)
    dates = np.where(last == month_ends[:, :1], month_ends, same_day)
    return np.asarray((dates - np.datetime64(day)).astype(np.int64))
