import pytest

from tests.support.facility import CHAIR, FIRST_HALF, SECOND_HALF, Facility, bn, delivery, row, sized

LEVELS = ["managing_director", "group_chief_risk_officer", "management_risk_committee", "board_risk_committee_chair"]
DAILY = FIRST_HALF | {"basis": "daily_monitoring"}


def with_new_peak(need, today="2017-02-10"):
    """The facility is $25bn, and would be `need` + $15bn if it were sized on the first half of 2017."""
    return sized().advance(today).record(row("A", need, date="2017-02-09"), row("B", 1, date="2017-02-09"))


def in_effect(house):
    return house.table("cclf.in_effect", "issued_on", "aggregate_total", "next_reset")


def test_first_sizing_needs_no_approval_or_notice():
    assert in_effect(sized()) == [("2017-01-03", bn(25), "2017-07-03")]


def test_announced_first_sizing_binds_only_from_its_date_and_can_be_replaced_until_then():
    house = Facility("AB").record(row("A", 10)).size("2017-01-20").size("2017-02-01", aggregate_regular=bn(16))

    reason = house.default("B").refused(
        "cclf.declare_event", event="b", pricing_rate="0", obligations=[delivery("A", 1)]
    )

    assert reason == "no CCLF sizing is in effect: the first takes effect on 2017-02-01"
    assert in_effect(house.advance("2017-02-02")) == [("2017-02-01", bn(25), "2017-08-01")]


@pytest.mark.parametrize("need", [8, 12])
@pytest.mark.parametrize("basis", ["reset", "quarterly_assessment"])
def test_change_waits_for_the_reset(basis, need):
    house = with_new_peak(need)

    reason = house.refused("cclf.size", **FIRST_HALF, **CHAIR, basis=basis, effective_on="2017-07-02")
    house.size("2017-07-03", **FIRST_HALF, **CHAIR, basis=basis).advance("2017-07-05")

    assert "waits for the reset on 2017-07-03" in reason
    assert in_effect(house)[1:] == [("2017-07-03", bn(need + 15), "2018-01-03")]
    reports = dict(house.table("cclf.funding_report", "issued_on", "aggregate_total", member="A"))
    assert (reports["2017-06-30"], reports["2017-07-03"]) == (bn(25), bn(need + 15))


def test_reset_by_the_same_method_needs_no_approval_but_a_higher_buffer_does():
    house = with_new_peak(100)

    reason = house.refused("cclf.size", **FIRST_HALF, liquidity_percentage="0.25", effective_on="2017-07-03")

    assert "approved_by is missing" in reason
    assert house.size("2017-07-03", **FIRST_HALF).totals("aggregate_total", sizing=2)["A"] == bn(120)


def test_late_reset_is_not_backdated():
    house = with_new_peak(12, today="2017-07-06")

    assert "has passed" in house.refused("cclf.size", **FIRST_HALF, effective_on="2017-07-03")


@pytest.mark.parametrize("basis", ["daily_monitoring", "quarterly_assessment"])
@pytest.mark.parametrize(
    ("need", "level"),
    [("10.5", 0), ("10.50000000001", 1), ("11", 1), ("11.00000000001", 2), ("11.99999999999", 2), ("12", 3)],
)
def test_increase_needs_the_approval_level_of_table_3(need, level, basis):
    house, command = with_new_peak(need), FIRST_HALF | {"basis": basis, "effective_on": "2017-07-03"}

    assert f"({LEVELS[level]}): approved_by is missing" in house.refused("cclf.size", **command)
    for junior in LEVELS[:level]:
        assert f"{junior} is too junior" in house.refused("cclf.size", **command, approved_by=junior)
    house.send("cclf.size", **command, approved_by=LEVELS[level])


def test_increase_from_daily_monitoring_takes_ten_business_days_and_leaves_the_reset_where_it_was():
    house = with_new_peak(30)

    # Ten Business Days after Friday 10 February, with Washington's Birthday between.
    assert "from 2017-02-27" in house.refused("cclf.size", **DAILY, **CHAIR, effective_on="2017-02-24")
    house.size("2017-02-27", **DAILY, **CHAIR).advance("2017-03-01")

    assert house.table("cclf.increase", "issued_on", "previous_total", "aggregate_total") == [
        ("2017-02-10", bn(25), bn(45))
    ]
    assert in_effect(house)[1:] == [("2017-02-27", bn(45), "2017-07-03")]


def test_member_is_held_to_its_old_amount_during_the_notice_period():
    house = with_new_peak(30).size("2017-02-27", **DAILY, **CHAIR).advance("2017-02-24")

    assert house.default("E").declare("e", delivery("A", 11)).repos(member="A") == [("A", "T1", bn(10))]


def test_closed_day_lengthens_the_notice_period():
    house = with_new_peak(30).size("2017-02-27", **DAILY, **CHAIR)

    house.send("calendar.amend", day="2017-02-15", open=False, reason="storm").advance("2017-03-01")

    assert house.table("cclf.increase_postponed", "effective_on") == [("2017-02-28",)]
    assert in_effect(house)[1][0] == "2017-02-28"


def test_daily_monitoring_cannot_reduce_the_facility():
    assert "can only increase" in with_new_peak(9).refused("cclf.size", **DAILY, **CHAIR, effective_on="2017-03-01")


def test_second_increase_cannot_undercut_one_that_comes_first():
    house = with_new_peak(30).size("2017-02-27", **DAILY, **CHAIR).record(row("A", 20, date="2017-02-10"))

    command = DAILY | CHAIR | {"look_back_start": "2017-02-10", "effective_on": "2017-02-28"}

    assert "not more than $45,000,000,000.00" in house.refused("cclf.size", **command)


def test_later_sizing_for_the_reset_supersedes_the_earlier_and_an_increase_leaves_it_alone():
    house = with_new_peak(30).size("2017-07-03", **FIRST_HALF).size("2017-07-03").size("2017-02-27", **DAILY, **CHAIR)

    house.advance("2017-07-03")

    assert house.table("cclf.sized", "supersedes") == [([],), ([],), ([2],), ([],)]
    assert house.table("cclf.in_effect", "sizing") == [(1,), (4,), (3,)]
    assert house.table("cclf.facility_exceeded", "issued_on") == [("2017-02-10",), ("2017-07-03",)]


def test_monitoring_alerts_when_a_familys_need_passes_the_facility():
    house = sized().join("F1", family="F").join("F2", family="F")

    house.record(row("A", 25, date="2017-01-03"), row("F1", 20, date="2017-01-03"), row("B", 90, date="2016-01-04"))
    assert not house.notices("cclf.facility_exceeded")
    house.record(row("F2", 5, date="2017-01-03", funds_only=0.5)).record(row("C", 1, date="2017-01-03"))

    assert house.table("cclf.facility_exceeded", "family", "day", "need", "excess") == [
        ("F", "2017-01-03", bn(25.5), bn(0.5))
    ]


def test_estimates_bind_nobody():
    house = Facility("AB").record(row("A", 20), row("B", 10)).send("cclf.estimate", **SECOND_HALF).advance("2017-01-05")

    assert house.table("cclf.estimate", "member", "total") == [("A", bn(30)), ("B", bn(5))]
    assert not house.notices("cclf.amounts") + house.notices("cclf.funding_report")
    assert "no CCLF sizing is in effect" in house.refused("cclf.assess", **SECOND_HALF)


def test_assessment_names_the_approval_that_its_figure_would_need_and_changes_nothing():
    house = with_new_peak(10.75).send("cclf.assess", **FIRST_HALF).advance("2017-07-05")

    assert house.table("cclf.assessed", "total_in_effect", "aggregate_total", "approval_needed") == [
        (bn(25), bn(25.75), "group_chief_risk_officer")
    ]
    assert len(in_effect(house)) == 1
