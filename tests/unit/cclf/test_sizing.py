import statistics

import pytest

from tests.support.facility import SECOND_HALF, Facility, bn, row


def working(house):
    return house.notices("cclf.sized")[-1]


def test_cover_1_is_one_familys_sum_on_one_day():
    house = Facility("C").join("A", family="F").join("B", family="F")
    house.record(row("A", 30), row("B", 5), row("C", 41))
    house.record(row("A", 20, date="2016-09-13", funds_only=0.5), row("B", 22, date="2016-09-13", funds_only=-0.25))

    assert working(house.size())["cover_1"] == {"family": "F", "day": "2016-09-13", "amount": bn(42.25)}


def test_member_is_not_in_a_family_that_merely_bears_its_id():
    house = Facility("F").join("A", family="F").record(row("A", 20), row("F", 30)).size()

    assert working(house)["cover_1"]["amount"] == bn(30)


def test_look_back_includes_both_ends_and_nothing_else():
    days = {"2016-06-30": 90, "2016-07-01": 16, "2016-12-30": 17, "2017-01-03": 80}
    house = Facility("A").record(*(row("A", need, date=day) for day, need in days.items()))

    [tier] = working(house.size(look_back_end="2016-12-30"))["tiers"]

    assert tier["observations"] == 2


def test_need_exactly_on_a_floor_does_not_reach_that_tier():
    house = Facility("ABC").record(row("A", 15), row("B", 20), row("C", "20.00000000001")).size()

    assert [tier["observations"] for tier in working(house)["tiers"]] == [2, 1]
    assert house.totals("supplemental") == {"A": "0.00", "B": "6666666666.67", "C": "13333333333.34"}


def test_halved_tier_counts_twice_for_a_need_above_its_middle():
    house = Facility("AB").record(row("A", 21), row("B", 24)).size(halved_tiers=[2])

    tiers = [(tier["floor"], tier["ceiling"], tier["observations"]) for tier in working(house)["tiers"]]
    assert tiers == [(bn(15), bn(20), 2), (bn(20), bn(22.5), 2), (bn(22.5), bn(25), 1)]
    assert house.totals("supplemental") == {"A": bn(9.6), "B": bn(14.4)}


def test_with_no_tier_reached_the_rest_is_shared_as_the_regular_amount_and_operations_are_told():
    house = Facility().join("A", family="F").join("B", family="F").record(row("A", 15), row("B", 5)).size()

    assert house.totals("supplemental") == {"A": bn(15), "B": bn(5)}
    assert house.table("cclf.no_tier_reached", "aggregate_supplemental") == [(bn(20),)]


def test_peaks_are_absolute_and_need_not_fall_on_one_day():
    house = Facility("AB").record(row("A", 6, -1), row("A", -2, -9, date="2016-09-13"), row("B", 4, 1)).size()

    assert house.totals("regular") == {"A": bn(12 * 0.6 + 3 * 0.9), "B": bn(12 * 0.4 + 3 * 0.1)}


def test_regular_amount_goes_by_receives_alone_when_nobody_delivers():
    house = Facility("AB").record(row("A", 2, 0), row("B", 1, 0)).size()

    assert house.totals("regular") == {"A": bn(10), "B": bn(5)}


def test_only_current_netting_members_share_but_every_need_counts_towards_cover_1():
    house = Facility("AIXL").join("S", tier=2).join("M", division="MBSD")
    house.record(row("A", 20), row("X", 30), row("L", 25), row("S", 40)).default("X")
    house.send("member.give_termination_notice", member="L", division="GSD", termination_date="2017-02-01")
    house.send("member.accept_termination", member="L", division="GSD")

    assert house.size("2017-02-01").totals() == {"A": bn(55), "I": "0.00"}


def test_overrides_within_the_filed_ranges_apply():
    house = Facility("AB").record(row("A", 100, 0), row("B", 0, 10))

    house.size(liquidity_percentage="0.30", receive_scaling_factor="0.65", aggregate_regular=bn(20))

    assert house.totals("regular") == {"A": bn(13), "B": bn(7)}
    assert house.totals("supplemental") == {"A": bn(110), "B": "0.00"}
    assert working(house)["tiers"][0]["floor"] == bn(20)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"liquidity_percentage": "0.19"}, "outside the filed range of 0.20 to 0.30"),
        ({"liquidity_percentage": "0.301"}, "outside the filed range of 0.20 to 0.30"),
        ({"receive_scaling_factor": "0.64"}, "outside the filed range of 0.65 to 0.85"),
        ({"receive_scaling_factor": "0.86"}, "outside the filed range of 0.65 to 0.85"),
        ({"aggregate_regular": bn(36)}, "more than the Aggregate Total Amount"),
        ({"look_back_start": "2016-10-01"}, "no obligations are recorded from 2016-10-01 to 2016-12-31"),
        ({"look_back_end": "2016-06-01"}, "before it starts"),
    ],
)
def test_bad_sizing_is_refused(fields, cause):
    house = Facility("A").record(row("A", 20))

    assert cause in house.refused("cclf.size", **SECOND_HALF | fields, effective_on="2017-01-03")


def test_history_of_zeros_gives_nothing_to_share_by():
    house = Facility("A").record(row("A", 0))

    assert "look-back is empty" in house.refused("cclf.size", **SECOND_HALF, effective_on="2017-01-03")


def test_cover_1_is_reported_over_3_6_12_and_24_months():
    days = {"2016-10-03": 20, "2016-09-30": 30, "2016-06-30": 40, "2015-12-31": 50, "2014-12-31": 60}
    house = Facility("A").record(*(row("A", need, date=day) for day, need in days.items())).size()

    horizons = {each["months"]: each["cover_1"]["amount"] for each in working(house)["horizons"]}

    assert horizons == {3: bn(20), 6: bn(30), 12: bn(40), 24: bn(50)}


def test_coefficient_of_variation_is_of_each_familys_daily_sum():
    house = Facility("CZ").join("A", family="F").join("B", family="F").record(row("C", 3), row("Z", 0))
    for day, (a, b) in enumerate([(30, 10), (35, 17), (21, 8)], 12):
        house.record(row("A", a, date=f"2016-09-{day}"), row("B", b, date=f"2016-09-{day}"))

    found = {each["family"]: each["coefficient_of_variation"] for each in working(house.size())["variations"]}

    def expected(needs):
        return f"{statistics.pstdev(needs) / statistics.mean(needs):.4f}"

    assert found == {"F": expected([40, 52, 29]), "C": expected([3, 0, 0]), "Z": None}
