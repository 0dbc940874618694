"""Prices and DV01s against QuantLib, which bootstraps the same par bonds by its own root finding."""

from datetime import date
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
import QuantLib as ql

from backstop.risk_factors import in_units
from backstop.service import Refusal
from backstop_margin.model.bonds import BondPricer, accrued_interest

TODAY = date(2019, 3, 15)
MONTHS = {"1 Mo": 1, "3 Mo": 3, "6 Mo": 6, "1 Yr": 12, "2 Yr": 24, "5 Yr": 60, "10 Yr": 120, "30 Yr": 360}
CURVES = {
    "rising": (0.05, 0.2, 0.5, 0.9, 1.6, 2.7, 3.5, 4.3),
    "inverted": (5.6, 5.5, 5.4, 5.1, 4.7, 4.2, 4.0, 4.1),
}
SECURITIES = [
    (date(2019, 3, 18), 0),
    (date(2019, 8, 8), 0),
    (date(2020, 2, 27), 0),
    (date(2019, 9, 15), 0.01),
    (date(2021, 2, 28), 0.025),
    (date(2023, 8, 30), 0.02),
    (date(2024, 2, 29), 0.02375),
    (date(2025, 11, 30), 0.02875),
    (date(2029, 2, 15), 0.02625),
    (date(2036, 2, 15), 0.045),
    (date(2044, 5, 15), 0),
    (date(2049, 5, 15), 0.03),
]


def ours(percents, maturity, coupon):
    yields = {tenor: in_units(Decimal(str(percent))) for tenor, percent in zip(MONTHS, percents, strict=True)}
    return BondPricer(TODAY, yields, [maturity]).per_unit_of_par([maturity], [coupon])[0]


def ql_date(day):
    return ql.Date(day.day, day.month, day.year)


def schedule(maturity):
    first = maturity - ql.Period(32, ql.Years)
    half_yearly, backward = ql.Period(ql.Semiannual), ql.DateGeneration.Backward
    month_end = ql.Date.isEndOfMonth(maturity)
    return ql.Schedule(
        first, maturity, half_yearly, ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, backward, month_end
    )


@cache
def quantlib_curve(percents):
    today, actual = ql_date(TODAY), ql.ActualActual(ql.ActualActual.ISMA)
    ql.Settings.instance().evaluationDate = today
    helpers = [
        ql.DepositRateHelper(
            percent / 100, ql.Period(months, ql.Months), 0, ql.NullCalendar(), ql.Unadjusted, False, ql.Actual365Fixed()
        )
        for months, percent in zip(MONTHS.values(), percents, strict=True)
        if months < 6
    ]
    for months in range(6, 373, 6):
        coupon = float(np.interp(months, list(MONTHS.values()), percents)) / 100
        dates = schedule(today + ql.Period(months, ql.Months))
        helpers.append(ql.FixedRateBondHelper(ql.QuoteHandle(ql.SimpleQuote(100)), 0, 100, dates, [coupon], actual))
    return ql.YieldTermStructureHandle(ql.PiecewiseLogLinearDiscount(today, helpers, ql.Actual365Fixed()))


def quantlib_price(percents, maturity, coupon):
    bond = ql.FixedRateBond(0, 100, schedule(ql_date(maturity)), [coupon], ql.ActualActual(ql.ActualActual.ISMA))
    bond.setPricingEngine(ql.DiscountingBondEngine(quantlib_curve(tuple(percents))))
    return bond.dirtyPrice() / 100


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("maturity", "coupon"), SECURITIES, ids=str)
def test_price_and_key_rate_dv01s_agree_with_quantlib_to_a_cent_in_100_million(curve, maturity, coupon):
    def moved(place, by):
        return quantlib_price([p + by * (n == place) for n, p in enumerate(CURVES[curve])], maturity, coupon)

    dv01s = [(moved(place, -0.01) - moved(place, 0.01)) / 2 for place in range(len(MONTHS))]
    assert ours(CURVES[curve], maturity, coupon) == pytest.approx([moved(0, 0), *dv01s], abs=1e-10, rel=0)


def test_a_par_bond_is_worth_par_and_has_risk_only_at_its_own_tenor():
    price, *dv01s = ours([4] * 8, date(2029, 3, 15), 0.04)
    annuity = (1 - 1.02**-20) / 0.04
    assert price == pytest.approx(1, abs=1e-14)
    assert dv01s == pytest.approx([0, 0, 0, 0, 0, 0, annuity / 10_000, 0], abs=1e-9)


def test_a_price_does_not_depend_on_what_else_is_priced():
    yields, maturities = {"2 Yr": 2 * 10**12, "10 Yr": 3 * 10**12}, [maturity for maturity, _ in SECURITIES]
    together = BondPricer(TODAY, yields, maturities)
    for maturity in maturities:
        alone = BondPricer(TODAY, yields, [maturity]).per_unit_of_par([maturity], [0.03])
        assert (together.per_unit_of_par([maturity], [0.03]) == alone).all()


def test_a_curve_that_implies_no_discount_factors_is_refused():
    with pytest.raises(Refusal, match="too steep"):
        ours([1, 1, 1, 1, 1, 1, 1, 43], date(2029, 3, 15), 0.04)


def key_rates(price, percents):
    """A price, and half of its change from a basis point down to one up at each tenor."""

    def moved(place, by):
        return price(tuple(p + by * (n == place) for n, p in enumerate(percents)))

    return [moved(0, 0), *((moved(place, -0.01) - moved(place, 0.01)) / 2 for place in range(len(percents)))]


def pricer(percents, maturity, prefix=""):
    yields = {prefix + tenor.lower(): in_units(Decimal(str(p))) for tenor, p in zip(MONTHS, percents, strict=True)}
    return BondPricer(TODAY, yields, [maturity])


@pytest.mark.parametrize("maturity", [date(2022, 4, 15), date(2048, 2, 15)], ids=str)
def test_tips_on_negative_real_yields_agree_with_quantlib(maturity):
    real = (-1.9, -1.8, -1.7, -1.5, -1.2, -0.9, -0.4, 0.2)
    expected = key_rates(lambda percents: quantlib_price(percents, maturity, 0.00125), real)
    found = pricer(real, maturity, "real ").per_unit_of_par([maturity], [0.00125])[0]
    assert found == pytest.approx(expected, abs=1e-10, rel=0)


def quantlib_floater(percents, maturity, spread):
    """It is reset today, to the curve's own forward rates."""
    curve, none, plain = quantlib_curve(percents), ql.NullCalendar(), ql.Unadjusted
    index = ql.IborIndex("bill", ql.Period("3M"), 0, ql.USDCurrency(), none, plain, False, ql.Actual360(), curve)
    quarterly, backward = ql.Period(ql.Quarterly), ql.DateGeneration.Backward
    dates = ql.Schedule(ql_date(TODAY), ql_date(maturity), quarterly, none, plain, plain, backward, True)
    bond = ql.FloatingRateBond(0, 100, dates, index, ql.Actual360(), plain, spreads=[spread])
    bond.setPricingEngine(ql.DiscountingBondEngine(curve))
    return bond.dirtyPrice() / 100


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(("maturity", "spread"), [(date(2021, 1, 31), 0.00245), (date(2019, 4, 30), -0.00015)], ids=str)
def test_a_floating_rate_note_agrees_with_quantlib_plus_a_weeks_fixed_rate(curve, maturity, spread):
    percents, week = CURVES[curve], ql_date(TODAY) + 7
    floater = key_rates(lambda moved: quantlib_floater(moved, maturity, spread), percents)
    discount, *fixed = key_rates(lambda moved: quantlib_curve(moved).discount(week), percents)
    # The last payment was on 31 January, 43 days ago.
    expected = np.add(floater, [0.025 * 43 / 360, *(dv01 / discount for dv01 in fixed)])
    found = pricer(percents, maturity).floating_per_unit_of_par([maturity], [0.025], [spread])[0]
    assert found == pytest.approx(expected, abs=1e-10, rel=0)


@pytest.mark.parametrize(("maturity", "coupon"), SECURITIES[3:], ids=str)
def test_accrued_interest_agrees_with_quantlib(maturity, coupon):
    bond = ql.FixedRateBond(0, 1, schedule(ql_date(maturity)), [coupon], ql.ActualActual(ql.ActualActual.ISMA))
    expected = bond.accruedAmount(ql_date(TODAY)) / 100
    assert accrued_interest(TODAY, [maturity], [coupon], floating=False)[0] == pytest.approx(expected, abs=1e-14)
