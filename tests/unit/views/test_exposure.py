"""`backstop exposure`. Expected figures are worked out by hand."""

import copy
from decimal import Decimal

import pytest

from backstop_views.what_ifs.exposure import Exposure
from backstop_views.what_ifs.stress import StressTest
from tests.support.crises import collateral, default, gsd, withdraw
from tests.support.house import millions


@pytest.fixture
def exposure(view):
    def run(house, member, *losses, flags=()):
        sizes = [argument for loss in losses for argument in ("--loss", millions(loss))]
        ran = view(house, "exposure", member, *sizes, *flags, "--json")
        assert ran.status == 0, ran.err
        return [tuple(Decimal(line[name]) / 10**6 for name in ("loss", "staying", "withdrawing")) for line in ran.lines]

    return run


def eve():
    return collateral(gsd({"A": 100, "C": 100, "D": 300}, capital=100), "A", cash=150)


def test_withdrawing_stops_at_one_cap_and_staying_does_not(exposure):
    assert exposure(eve(), "C", 200, 400, 600, 1400, flags=["--defaulter", "A"]) == [
        (200, 0, 0),
        (400, 50, 50),
        (600, 100, 100),
        (1400, 300, 100),
    ]


def test_sizes_left_out_show_where_paying_begins_and_where_the_round_fills(exposure):
    points = exposure(default(eve(), "A"), "C")

    assert {(0, 0, 0), (200, 0, 0), (600, 100, 100), (1000, 200, 100)} <= set(points)


def test_with_no_event_all_members_share(exposure):
    assert exposure(eve(), "C", 550) == [(550, 100, 100)]


def test_what_the_open_round_has_charged_counts_towards_the_cap(exposure):
    assert exposure(default(eve(), "A", 440), "C", 800) == [(800, 200, 40)]


def test_loss_already_waiting_is_counted(exposure):
    assert exposure(default(eve(), "A", 680), "C", 0) == [(0, 20, 0)]


def test_member_that_missed_the_deadline_is_in_one_more_round(exposure):
    assert exposure(default(eve(), "A", 440).advance("2019-03-12"), "C", 1200) == [(1200, 300, 140)]


def test_event_is_still_the_subject_while_a_round_outlasts_its_period(exposure):
    assert exposure(default(eve(), "A", 680).advance("2019-03-18"), "C", 800) == [(800, 200, 80)]


def test_member_that_has_withdrawn_sees_what_a_void_withdrawal_would_cost(exposure):
    assert exposure(withdraw(default(eve(), "A", 440), "C"), "C", 800) == [(800, 200, 40)]


def test_broker_stops_at_its_limit_either_way(exposure):
    house = default(eve().admit("GSD", {"K": 100}, kind="inter_dealer_broker"), "A")

    assert exposure(house, "K", 2000) == [(2000, 5, 5)]


def test_weekend_default_is_tried_on_the_next_business_day(exposure):
    assert exposure(eve().advance("2019-03-09"), "C", 400, flags=["--defaulter", "A"]) == [(400, 50, 50)]


def test_each_division_of_the_member_is_shown(console):
    lines = console("exposure", "Y", "--scenario", "filed-example", "--loss", "1", "--json").lines

    assert [(line["division"], line["event"]) for line in lines] == [("GSD", "b-default"), ("MBSD", "b-default")]


def test_what_ifs_leave_the_house_as_it_was():
    house = default(eve(), "A", 440)
    before = copy.deepcopy((house.simulation.states, house.simulation.feedback))

    Exposure(house.simulation, "C", "GSD", None, "D").at(10**11)
    list(StressTest(house.simulation, {"C": {"GSD": 10**11}, "D": {"GSD": 10**11}}).cases())

    assert (house.simulation.states, house.simulation.feedback) == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["c"], "did you mean C?"),
        (["S"], "Tier Two"),
        (["C", "--division", "NSCC"], "no division NSCC"),
        (["C", "--event", "x"], "no event x"),
        (["C", "--defaulter", "A"], "give --event A"),
        (["C", "--defaulter", "D", "--event", "A"], "not both"),
        (["C", "--loss", "5m"], "not an amount"),
        (["C", "--loss", "-5"], "is negative"),
        (["C", "--out", "x.pdf"], ".html or .xlsx"),
    ],
)
def test_unusable_question_is_named(view, arguments, cause):
    house = default(eve().send("member.admit", member="S", division="GSD", kind="sponsored"), "A")

    ran = view(house, "exposure", *arguments)

    assert (ran.status, ran.out) == (2, "")
    assert cause in ran.err
