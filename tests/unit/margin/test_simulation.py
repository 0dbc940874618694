from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from backstop.risk_factors import UNITS, factor_name, levels_of
from backstop.service import Refusal
from backstop_margin.model.history import History
from backstop_margin.model.quantile import ranked_loss
from backstop_margin.model.simulation import model_var, realised_loss, scenario_starts

FIRST = date(2010, 1, 1)


def day(number):
    return FIRST + timedelta(days=number)


def history(series):
    """A curve every calendar day, in basis points. None is a gap."""
    quotes = (
        (day(number), factor, Decimal(level) / 100)
        for factor, levels in series.items()
        for number, level in enumerate(levels)
        if level is not None
    )
    return History(levels_of(quotes), horizon=3)


def with_changes(changes):
    """Levels whose successive changes across three curves are these."""
    levels = [0, 0, 0]
    for change in changes:
        levels.append(levels[-3] + change)
    return levels


def var(past, dollars, confidence="0.99", stress=None, as_of=None):
    starts = scenario_starts(past, as_of or past.days[-1], 10, stress)
    return model_var(past, starts, {f: int(Decimal(d) * UNITS) for f, d in dollars.items()}, Decimal(confidence))


def in_basis_points(past, factor):
    return [units / (UNITS // 100) for units in past.changes(factor).units]


@pytest.mark.parametrize(("scenarios", "rise"), [(100, 99), (101, 100), (199, 198), (200, 198), (201, 199)])
def test_var_is_the_smallest_loss_that_99_percent_of_scenarios_do_not_exceed(scenarios, rise):
    past = history({"10 Yr": with_changes(range(1, scenarios + 1))})
    assert var(past, {"10 Yr": 1000}) == (rise * 1000_00, scenarios)


def test_a_long_position_loses_when_yields_rise_and_a_short_one_when_they_fall():
    past = history({"10 Yr": with_changes([7, -4] * 60)})
    assert (var(past, {"10 Yr": 1}).amount, var(past, {"10 Yr": -1}).amount) == (700, 400)


def test_tenors_offset_within_each_scenario():
    past = history({"2 Yr": with_changes([5, -5] * 60), "10 Yr": with_changes([7, -6] * 60)})
    assert var(past, {"2 Yr": -100, "10 Yr": 100}).amount == 200_00


def test_a_portfolio_that_gains_in_every_scenario_has_no_var():
    assert var(history({"10 Yr": with_changes([1] * 100)}), {"10 Yr": -1000}).amount == 0


def test_the_loss_is_rounded_once_and_half_up():
    past = history({"2 Yr": with_changes([1] * 100), "10 Yr": with_changes([1] * 100)})
    assert var(past, {"2 Yr": "0.0025", "10 Yr": "0.0025"}).amount == 1
    assert var(past, {"2 Yr": "0.0025", "10 Yr": "0.002499999999"}).amount == 0


def test_both_ends_of_a_scenario_are_in_the_ten_years_to_the_date():
    past = history({"10 Yr": [300] * 4000})
    starts = scenario_starts(past, date(2020, 6, 30), 10)
    assert (past.days[starts[0]], past.days[starts[-1] + 3]) == (date(2010, 7, 1), date(2020, 6, 30))


def test_the_look_back_from_a_leap_day_starts_in_march():
    past = history({"10 Yr": [300] * 4000})
    assert past.days[scenario_starts(past, date(2020, 2, 29), 10)[0]] == date(2010, 3, 1)


def test_a_stress_period_adds_scenarios_from_before_the_look_back():
    past = history({"10 Yr": with_changes([50, -50] * 60 + [2, -2] * 1940)})
    assert var(past, {"10 Yr": 1}) == (200, 3650)
    assert var(past, {"10 Yr": 1}, stress=(day(0), day(102))) == (5000, 3750)


def test_a_stress_period_inside_the_look_back_does_not_count_twice():
    past = history({"10 Yr": with_changes(range(1, 101))})
    assert var(past, {"10 Yr": 1}, stress=(day(50), day(102))) == (99_00, 100)


def test_a_stress_period_with_no_curves_is_refused():
    with pytest.raises(Refusal, match="no scenarios in the stress period from 2008-09-01"):
        var(history({"10 Yr": [300] * 200}), {"10 Yr": 1}, stress=(date(2008, 9, 1), date(2009, 8, 31)))


def test_a_day_with_no_treasury_yield_is_not_a_curve():
    past = history({"10 Yr": [300, None, 301, 303, 306, 310], "mbs": [80] * 6})
    assert in_basis_points(past, "10 Yr") == [6, 9]


def test_a_gap_in_a_tenor_takes_the_change_between_its_neighbours():
    past = history({"2 Yr": [100, 100, 100, 108], "5 Yr": [None, 500, 500, 900], "10 Yr": [300, 300, 300, 324]})
    assert in_basis_points(past, "5 Yr") == [8 + 16 * 3 / 8]


def test_a_tenor_that_comes_and_goes_makes_no_jump():
    past = history({"10 Yr": [300, 300, 300, 302, 302, 302, 302], "30 Yr": [500, 500, 500, None, 505, 505, 507]})
    assert in_basis_points(past, "30 Yr") == [2, 5, 5, 0]


def test_scenarios_in_which_a_spread_is_unknown_are_left_out():
    spread = with_changes([4, -4] * 60)
    spread[50] = None
    assert var(history({"10 Yr": [300] * 123, "mbs": spread}), {"mbs": 1}) == (400, 118)


@pytest.mark.parametrize(
    ("dollars", "confidence", "cause"),
    [
        ({"11 Yr": 1}, "0.99", "unknown tenor or risk factor 11 Yr: the market data has 4 Mo, 10 Yr, mbs"),
        ({"10 Yr": 1}, "0.995", "the curves give 150 scenarios, and 99.5% needs at least 200"),
        ({"4 Mo": 1}, "0.99", "4 Mo was not published in the look-back period"),
        ({"mbs": 1}, "0.99", "the gaps in mbs leave 50 scenarios"),
    ],
)
def test_what_the_history_cannot_support_is_refused(dollars, confidence, cause):
    past = history({"10 Yr": [300] * 200, "4 Mo": [None] * 160 + [200] * 40, "mbs": [None] * 100 + [80] * 100})
    with pytest.raises(Refusal, match=cause):
        var(past, dollars, confidence, as_of=day(152))


def test_a_realised_loss_is_known_only_three_curves_later():
    past = history({"10 Yr": list(accumulate([300, 1, 2, 4, 8]))})
    losses = [realised_loss(past, day(number), {"10 Yr": 10 * UNITS}) for number in (-1, 0, 1, 2)]
    assert losses == [None, 70_00, 140_00, None]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("10y", "10 Yr"),
        ("10  YEARS", "10 Yr"),
        ("1.5 Month", "1.5 Mo"),
        ("12 Mo", "1 Yr"),
        ("MBS Spread", "mbs spread"),
    ],
)
def test_a_factor_has_one_spelling(written, name):
    assert factor_name(written) == name


@given(st.data(), st.integers(1, 5), st.sampled_from([3, 10**10, 2 * 10**14]), st.sampled_from([9, 10**18, 10**40]))
def test_the_ranked_loss_is_exact_however_large_the_products(data, factors, largest_change, largest_dv01):
    def numbers(largest):
        return st.lists(st.integers(-largest, largest), min_size=factors, max_size=factors)

    scenarios, dv01s = data.draw(st.lists(numbers(largest_change), min_size=1)), data.draw(numbers(largest_dv01))
    rank = data.draw(st.integers(1, len(scenarios)))
    losses = sorted(sum(d * c for d, c in zip(dv01s, scenario, strict=True)) for scenario in scenarios)
    assert ranked_loss(np.array(scenarios).T, dv01s, rank) == losses[rank - 1]


def test_losses_that_differ_only_in_their_last_bits_are_still_ranked_exactly():
    changes = np.array([[3, 1, 2, 4], [-3, -1, -2, -4]])
    assert [ranked_loss(changes, [2**90 + 1, 2**90], rank) for rank in (1, 2, 3, 4)] == [1, 2, 3, 4]
