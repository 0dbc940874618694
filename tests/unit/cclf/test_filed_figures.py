"""The worked figures of SR-FICC-2017-002, and of the SEC's order on it."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from backstop_cclf.sizing import regular_weights
from backstop_cclf.tiers import apportion, inter_tier_frequencies
from tests.support.facility import Facility, bn, row

TIER_AMOUNTS = ["21.04", "14.29", "10.32", "6.14", "3.32", "1.86", "1.10", "0.62", "0.14"]
DAYS = [day for n in range(184) if (day := date(2016, 7, 1) + timedelta(n)).weekday() < 5][:125]


def as_filed(billions):
    exact = Fraction(billions)
    return str((Decimal(exact.numerator) / exact.denominator).quantize(Decimal("0.01"), "ROUND_HALF_UP"))


def test_table_1():
    # The filing gives no history. In this one the tiers are reached 2,104, 1,429, ... times, as its amounts imply.
    reached = [int(Decimal(amount) * 100) for amount in TIER_AMOUNTS]
    needs = [Decimal("13.84") + 5 * sum(n < count for count in reached) for n in range(reached[0])]
    members = [f"M{n}" for n in range(17)]
    house = Facility(members).record(
        *(row(members[n // 125], need, date=DAYS[n % 125]) for n, need in enumerate(needs))
    )

    [sized] = house.size().notices("cclf.sized")

    assert (sized["cover_1"]["amount"], sized["buffer"], sized["aggregate_total"]) == (bn(58.84), bn(15), bn(73.84))
    assert (sized["aggregate_regular"], sized["aggregate_supplemental"]) == (bn(15), bn(58.84))
    assert [(tier["floor"], tier["ceiling"]) for tier in sized["tiers"]] == [
        (bn(n), bn(n + 5)) for n in range(15, 60, 5)
    ]
    assert [as_filed(Fraction(tier["amount"]) / 10**9) for tier in sized["tiers"]] == TIER_AMOUNTS


def test_table_2():
    supplemental = Fraction("58.84")
    inter_tier = [Fraction(amount) / supplemental for amount in TIER_AMOUNTS]
    intra_tier = [Fraction(percent) / 100 for percent in ["8.5", "13", "16", "20", "35", "52", "65", "80", "100"]]

    regular = 15 * regular_weights({"A": 50, "others": 950}, {"A": 25, "others": 975}, Fraction("0.8"))["A"]
    parts = apportion(supplemental, inter_tier, intra_tier)

    assert list(map(as_filed, parts)) == ["1.79", "1.86", "1.65", "1.23", "1.16", "0.97", "0.72", "0.50", "0.14"]
    assert [as_filed(regular), as_filed(sum(parts)), as_filed(regular + sum(parts))] == ["0.68", "10.01", "10.68"]


def test_footnote_16_member_that_reaches_the_second_tier_owes_more():
    rows = [row("A", 18, date=day) for day in DAYS] + [
        row("B", 23 if n % 2 else 18, date=d) for n, d in enumerate(DAYS)
    ]

    house = Facility("AB").record(*rows).size()

    # A has 125 observations and B has 125 + 62, so $23bn is shared 125 to 187.
    assert house.totals("supplemental") == {"A": "9214743589.74", "B": "13785256410.26"}


def test_order_cover_1_of_100_billion_makes_120():
    assert Facility("A").record(row("A", 100)).size().totals("aggregate_total") == {"A": bn(120)}


def test_order_5_percent_of_receives_and_3_of_delivers_make_690_million():
    assert Facility("AB").record(row("A", 5, 3), row("B", 95, 97)).size().totals("regular")["A"] == bn(0.69)


def test_order_tier_with_33_percent_of_50_billion_is_16_and_a_half():
    reached = [33, 27, 20, 10, 5, 4, 1]
    needs = [15 + 5 * sum(n < count for count in reached) for n in range(33)]

    [sized] = (
        Facility("A").record(*(row("A", n, date=DAYS[i]) for i, n in enumerate(needs))).size().notices("cclf.sized")
    )

    assert (sized["aggregate_supplemental"], sized["tiers"][0]["amount"]) == (bn(50), bn(16.5))
    assert apportion(50, inter_tier_frequencies(reached), [Fraction(1)]) == [Fraction("16.5")]
