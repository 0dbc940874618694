from datetime import date
from fractions import Fraction

import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from backstop.calendar import add_months, quarter_end_before
from backstop.money import dollars, parse_dollars, round_half_up, usd
from backstop.splits import split, split_within
from tests.support.house import House

weights = st.dictionaries(st.text("AB12", min_size=1, max_size=3), st.integers(0, 10**12), min_size=1).filter(
    lambda weights: any(weights.values())
)
amounts = st.integers(0, 10**15)


@pytest.mark.parametrize(
    ("text", "cents"), [("0", 0), ("1.5", 150), ("-0.07", -7), ("90071992547409.93", 9007199254740993)]
)
def test_dollars_are_read_exactly(text, cents):
    assert parse_dollars(text) == cents
    assert parse_dollars(dollars(cents)) == cents


@pytest.mark.parametrize("text", ["", "1.005", "1e6", "1,000", " 1", "NaN", "\u0661\u0662", "1\n"])
def test_what_is_not_plain_dollars_is_refused(text):
    with pytest.raises(ValueError, match="amount"):
        parse_dollars(text)


def test_amounts_are_written_with_two_places():
    assert (dollars(5), dollars(-5), usd(123456789), usd(-100)) == ("0.05", "-0.05", "$1,234,567.89", "-$1.00")


def test_half_a_cent_rounds_up():
    assert [round_half_up(Fraction(n, 4)) for n in (1, 2, 6, 10, -2)] == [0, 1, 2, 3, -1]


def test_a_tied_cent_goes_to_the_lower_id_in_text_order():
    assert split(100, {"9": 1, "10": 1, "A": 1}) == {"10": 34, "9": 33, "A": 33}


@given(amounts, weights, st.randoms(use_true_random=False))
def test_a_split_sums_to_the_whole_within_a_cent_of_exact_in_any_order(amount, weights, chance):
    parts = split(amount, weights)
    assert sum(parts.values()) == amount
    assert all(abs(parts.get(name, 0) - Fraction(amount * w, sum(weights.values()))) < 1 for name, w in weights.items())
    assert list(split(amount, dict(chance.sample(list(weights.items()), len(weights)))).items()) == list(parts.items())


def share_again_and_again(amount, weights, room):
    """The rule as written: whoever would pass their room pays it, and the rest is shared again."""
    exact, others = {}, {name: weight for name, weight in weights.items() if weight}
    while others:
        shares = {name: Fraction(amount * weight, sum(others.values())) for name, weight in others.items()}
        over = [name for name in others if shares[name] > room[name]]
        if not over:
            return exact | shares
        for name in over:
            exact[name] = room[name]
            amount -= room[name]
            del others[name]
    return exact


@given(st.integers(0, 5000), weights, st.data())
def test_what_a_member_has_no_room_for_is_shared_again(amount, weights, data):
    room = {name: data.draw(st.integers(0, 1500)) for name in weights}
    parts, exact = split_within(amount, weights, room), share_again_and_again(amount, weights, room)
    assert sum(parts.values()) == sum(exact.values())
    assert all(abs(parts.get(name, 0) - exact.get(name, 0)) < 1 and parts.get(name, 0) <= room[name] for name in room)


@pytest.mark.parametrize(
    ("rulebook", "market"), [("ficc", ql.UnitedStates.GovernmentBond), ("nscc", ql.UnitedStates.NYSE)]
)
def test_business_days_agree_with_quantlib(rulebook, market):
    ours, theirs = House(rulebook).state("intake").calendar, ql.UnitedStates(market)
    days = map(date.fromordinal, range(date(2008, 1, 1).toordinal(), date(2030, 1, 1).toordinal()))
    assert [day for day in days if ours.is_business_day(day) != theirs.isBusinessDay(ql.Date.from_date(day))] == []


def test_quarters_and_months():
    assert quarter_end_before(date(2019, 3, 31)) == date(2018, 12, 31)
    assert quarter_end_before(date(2019, 4, 1)) == date(2019, 3, 31)
    assert add_months(date(2020, 2, 29), -12) == date(2019, 2, 28)
    assert add_months(date(2019, 8, 31), 4) == date(2019, 12, 31)
