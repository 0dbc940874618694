"""Changes to the facility that no formula gives, and mistaken sizings."""

import pytest

from backstop_views.tables.cclf_explanation import explain_cclf_amounts
from tests.support.facility import CHAIR, SECOND_HALF, Facility, bn, row, sized

DAILY = SECOND_HALF | {"basis": "daily_monitoring", "effective_on": "2017-02-27"}
CORRECTION = SECOND_HALF | CHAIR | {"basis": "correction", "reason": "A row was mistyped"}
DIRECTOR = {"approved_by": "managing_director"}


def february():
    """Ten Business Days from Friday 10 February run to the 27th."""
    return sized().advance("2017-02-10")


def in_effect(house):
    return house.table("cclf.in_effect", "issued_on", "aggregate_total", "next_reset")[1:]


def resets_overdue(house):
    return house.table("cclf.review_overdue", "issued_on", "due_on", duty="reset")


def test_total_can_be_increased_by_decision():
    house = february().send("cclf.size", **DAILY, **CHAIR, aggregate_total=bn(30)).advance("2017-02-27")

    assert house.totals(sizing=2) == {"A": bn(12), "B": bn(9), "C": bn(6), "D": bn(1.5), "E": bn(1.5)}
    assert in_effect(house) == [("2017-02-27", bn(30), "2017-07-03")]
    facility, _ = explain_cclf_amounts(house.state("cclf"), house.notices("cclf.amounts", sizing=2)[0])
    assert [amount.cents // 10**11 for _, _, amount, _ in facility.rows] == [10, 15, 5, 30, 15, 15]


def test_approved_liquidity_percentage_can_pass_the_filed_range():
    house = Facility("A").record(row("A", 40)).size().advance("2017-02-10")

    assert house.send("cclf.size", **DAILY, **CHAIR, liquidity_percentage="0.5").totals(sizing=2) == {"A": bn(60)}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"aggregate_total": bn(30)}, "approved_by is missing"),
        ({"aggregate_total": bn(25.6)} | DIRECTOR, "too junior"),
        ({"aggregate_total": bn(30), "effective_on": "2017-02-24"} | CHAIR, "from 2017-02-27"),
        ({"aggregate_total": bn(24)} | CHAIR, "can only add"),
        ({"aggregate_total": bn(30), "basis": "reset", "effective_on": "2017-07-03"}, "approved_by is missing"),
        ({"liquidity_percentage": "0.5"}, "only cclf.size with approved_by"),
        ({"liquidity_percentage": "50"} | CHAIR, 'write 25% as "0.25"'),
        ({"liquidity_percentage": "0.1"} | CHAIR, "outside the filed range"),
    ],
)
def test_bad_decision_is_refused(fields, cause):
    assert cause in february().refused("cclf.size", **DAILY | fields)


def test_first_sizing_needs_approval_for_what_it_decides():
    house = Facility("A").record(row("A", 10))

    reason = house.refused("cclf.size", **SECOND_HALF, effective_on="2017-01-03", aggregate_total=bn(26))

    assert "$1,000,000,000.00 needs the approval of the Group Chief Risk Officer" in reason


def test_shorter_reset_period_brings_the_reset_and_its_alert_forward():
    house = february()

    assert "from 2017-02-27" in house.refused("cclf.change_reset_period", months=1, **DIRECTOR)
    assert "already 6 months" in house.refused("cclf.change_reset_period", months=6, **DIRECTOR)
    house.send("cclf.change_reset_period", months=3, **DIRECTOR).size("2017-04-03").advance("2017-07-06")

    assert house.table("cclf.reset_period_changed", "next_reset") == [("2017-04-03",)]
    assert in_effect(house) == [("2017-04-03", bn(25), "2017-07-03")]
    assert resets_overdue(house) == [("2017-07-05", "2017-07-03")]


def test_early_reset_is_no_way_round_approval_or_notice():
    house = february().send("cclf.change_reset_period", months=2, **DIRECTOR).advance("2017-03-01")
    house.record(row("A", 14, date="2016-09-13"))

    assert "approved_by is missing" in house.refused("cclf.size", **SECOND_HALF, effective_on="2017-03-15")
    assert "from 2017-03-15" in house.refused("cclf.size", **SECOND_HALF, **CHAIR, effective_on="2017-03-03")
    assert house.size("2017-03-15", **CHAIR).table("cclf.increase", "aggregate_total") == [(bn(29),)]


def test_longer_reset_period_cannot_strand_a_reset_that_was_announced():
    house = february().size("2017-07-03")

    assert "cancel_sizing first" in house.refused("cclf.change_reset_period", months=9, **CHAIR)


@pytest.mark.parametrize(("day", "alerts"), [("2017-07-03", 0), ("2017-07-06", 1), ("2018-07-03", 1)])
def test_reset_announced_for_a_later_day_does_not_silence_the_alert(day, alerts):
    assert resets_overdue(february().size(day).advance("2017-07-07")) == [("2017-07-05", "2017-07-03")] * alerts


def test_announced_sizing_can_be_cancelled_latest_first():
    house = february().send("cclf.size", **DAILY, **CHAIR, aggregate_total=bn(300))
    house.send("cclf.size", **DAILY | {"effective_on": "2017-02-28"}, **DIRECTOR, aggregate_total=bn(300.1))

    for number, cause in (1, "basis correction"), (2, "cancel it first"), (4, "no CCLF sizing 4"):
        assert cause in house.refused("cclf.cancel_sizing", sizing=number, reason="x")
    house.send("cclf.cancel_sizing", sizing=3, reason="x").send("cclf.cancel_sizing", sizing=2, reason="x")

    assert house.table("cclf.sizing_cancelled", "sizing") == [(3,), (2,)]
    assert not in_effect(house.advance("2017-03-01"))


def test_correction_that_raises_nobody_takes_effect_at_once_and_leaves_the_reset():
    house = Facility("A").record(row("A", 100)).size().advance("2017-02-10")

    assert "changes no amount" in house.refused("cclf.size", **CORRECTION, effective_on="2017-02-10")
    house.record(row("A", 10), correction=True)
    for fields, cause in ({"reason": None}, "needs a reason"), (DIRECTOR, "too junior"):
        assert cause in house.refused("cclf.size", **CORRECTION | fields, effective_on="2017-02-10")

    assert in_effect(house.size("2017-02-10", **CORRECTION)) == [("2017-02-10", bn(25), "2017-07-03")]


def test_correction_that_raises_a_member_waits_out_the_notice_period():
    house = february().record(row("B", 5), row("C", 7.5), correction=True)

    assert "from 2017-02-27" in house.refused("cclf.size", **CORRECTION, effective_on="2017-02-10")
    house.size("2017-02-27", **CORRECTION).send("calendar.amend", day="2017-02-15", open=False, reason="storm")

    assert house.totals(sizing=2)["C"] == bn(7.5)
    assert in_effect(house.advance("2017-03-01")) == [("2017-02-28", bn(25), "2017-07-03")]


def test_mistyped_test_is_replaced():
    house = sized().send("cclf.schedule_test", test="q1", held_on="2017-01-04")

    assert "no test q2" in house.refused("cclf.schedule_test", test="q2", held_on="2017-01-06", correction=True)
    house.send("cclf.schedule_test", test="q1", held_on="2017-01-05", members=["A"], correction=True)

    assert house.advance("2017-01-09").table("cclf.lapse", "member", "due_on", duty="test") == [("A", "2017-01-05")]
