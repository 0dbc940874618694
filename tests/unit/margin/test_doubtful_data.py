"""Every member gets a deposit every Business Day, doubtful data never lowers it, and the notice says what it was."""

import json
import random
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from backstop_margin.events import PositionsRecorded
from backstop_margin.service import service
from tests.unit.margin.desk import Desk, sawtooth, weekdays

GROUPS = [
    {"product": "treasury", "minimum_volatility": "0.001", "proxy_rate": "0.02"},
    {"product": "mbs", "proxy_rate": "0.015"},
]
LONG_10 = {"kind": "note", "par": "100000000", "coupon": "0.03", "maturity": "2029-03-05"}
SHORT_30 = {"kind": "bond", "par": "-43600000", "coupon": "0.03", "maturity": "2049-03-05"}
WHOLE = {"2 Yr": "3.00", "10 Yr": "3.00", "30 Yr": "3.00"}


def curve(desk, day, levels):
    rows = [{"date": day, "factor": tenor, "percent": level} for tenor, level in levels.items()]
    return desk.advance(day).send("margin.record_market_data", rows=rows)


def flattener():
    """The 30-year yield never moves, so the VaR is 10 bp on the note: $858,432. On one tenor the two would cancel."""
    desk = Desk(dv01s={}).join("A").send("margin.set_groups", rows=GROUPS)
    desk.send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="30 Yr", levels=("3.00", "3.00")))
    return desk.positions(LONG_10, SHORT_30)


def required(deposit):
    return float(deposit["required"])


@pytest.mark.parametrize(
    ("levels", "told"),
    [
        ({"10 Yr": "3.00"}, "the curve of 2019-03-06 is partial, with no 2 Yr, 30 Yr"),
        ({"2 Yr": "3.00", "10 Yr": "3.00"}, "is partial, with no 30 Yr"),
        (WHOLE | {"10 Yr": "30.0"}, "has moved over 2 points at 10 Yr"),
        (dict.fromkeys(WHOLE, "0.03"), "has moved over 2 points at 2 Yr, 10 Yr, 30 Yr"),
    ],
)
def test_a_doubtful_curve_gives_way_to_the_last_whole_one_even_with_no_earlier_deposit(levels, told):
    deposit = curve(flattener(), "2019-03-06", levels).deposit()
    assert (required(deposit), deposit["last_curve"]) == (pytest.approx(858_432, rel=0.002), "2019-03-05")
    assert told in deposit["text"]


def test_the_rest_of_the_curve_ends_the_doubt():
    desk = curve(flattener(), "2019-03-06", {"10 Yr": "3.00"}).positions(LONG_10, SHORT_30)
    assert desk.doubts() == ["doubtful_curve"]
    assert curve(desk, "2019-03-06", WHOLE).doubts() == []


def test_a_feed_that_stays_partial_never_becomes_the_curve():
    desk = flattener()
    first = required(desk.deposit())
    deposits = [curve(desk, str(day), {"10 Yr": "3.00"}).deposit() for day in weekdays("2019-03-19", 10)]
    assert min(map(required, deposits)) == first
    assert [d["portfolios"][0]["var_charge"]["method"] for d in deposits] == ["model"] * 5 + ["margin_proxy"] * 5
    assert deposits[-1]["portfolios"][0]["regular_coverage"]["days"] == 0


def test_a_tenor_that_the_treasury_withdraws_is_carried_by_its_neighbour():
    desk = flattener()
    for day in weekdays("2019-04-05", 23):
        curve(desk, str(day), {"2 Yr": "3.00", "10 Yr": "3.00"})
    deposit = desk.deposit()
    assert (required(deposit), deposit["last_curve"]) == (pytest.approx(858_432, rel=0.03), "2019-04-05")
    assert "Noted in portfolio main: 30 Yr has not been published since 2019-03-05" in deposit["text"]


def test_a_new_tenor_stops_no_deposit():
    desk = flattener()
    for day in weekdays("2019-03-12", 5):
        deposit = curve(desk, str(day), WHOLE | {"4 Mo": "3.00", "7 Yr": "3.00"}).deposit()
        assert required(deposit) == pytest.approx(858_432, rel=0.01)
        assert "7 Yr has little history of its own" in deposit["text"]


@pytest.mark.parametrize(("factor", "amount"), [("6 Yr", "5000.00"), ("11 Yr", "10000.00"), ("gse", "50000.00")])
def test_a_sensitivity_to_an_unknown_tenor_follows_its_neighbours_and_any_other_takes_50_bp(factor, amount):
    deposit = Desk(dv01s={}).join("A").hold("A", 1000, factor).deposit()
    assert (deposit["required"], deposit["doubts"][0]["kind"]) == (amount, "unknown_factor")


def test_with_no_market_data_at_all_positions_take_the_proxy_at_face():
    desk = flattener()
    for tenor in WHOLE:
        desk.send("margin.remove_market_data", factor=tenor, reason="R")
    assert desk.deposit()["required"] == "1128000.00"
    assert desk.hold("A", 1000).deposit()["required"] == "1178000.00"


def test_a_stress_period_with_no_curves_is_left_out():
    deposit = Desk().send("margin.set_model", stress_start="2008-09-01", stress_end="2008-12-31").deposit()
    assert (deposit["required"], "no scenarios in the stress period" in deposit["text"]) == ("1000000.00", True)


def test_a_charge_is_held_until_the_doubt_ends_and_can_still_rise():
    desk = Desk().send("margin.calculate").close("2019-03-06", "3.10")
    held = desk.hold("A", 40_000, "11 Yr").deposit()
    assert (held["required"], held["movement"]["positions"]) == ("1000000.00", "-600000.00")
    assert "stays at $1,000,000.00, since doubtful data does not lower it: that data gives $400,000.00" in held["text"]
    assert desk.hold("A", 900_000, "11 Yr").deposit()["required"] == "9000000.00"
    assert desk.hold("A", 40_000, "11 Yr").deposit()["required"] == "1000000.00"
    assert desk.hold("A", 40_000).deposit()["required"] == "400000.00"


def test_a_sound_calculation_of_the_same_day_is_held_too():
    desk = Desk().send("margin.calculate").hold("A", 1, "11 Yr")
    assert [desk.deposit()["required"] for _ in range(2)] == ["1000000.00"] * 2


def test_a_matured_position_has_no_risk_but_one_reported_long_after_is_doubtful():
    desk = flattener().send("margin.calculate")
    curve(desk, "2019-03-06", WHOLE)
    assert desk.positions(LONG_10 | {"maturity": "2019-03-06"}).deposit()["required"] == "0.00"
    assert required(desk.positions(LONG_10 | {"maturity": "2009-03-05"}).deposit()) == pytest.approx(858_432, abs=1)


def test_stale_positions_and_a_late_curve_are_reported():
    deposit = flattener().advance("2019-03-06").deposit()
    assert [(doubt["kind"], doubt["holds"]) for doubt in deposit["doubts"]] == [
        ("late_curve", False),
        ("stale_positions", False),
    ]
    assert "the positions are stale: they were last recorded on 2019-03-05" in deposit["text"]


def pools(*millions):
    return [{"kind": "mbs", "market_value": str(amount * 10**6)} for amount in millions]


def described(*millions):
    """A DV01 of $100,000 describes them, which is a VaR of $1m."""
    return Desk().send("margin.set_groups", rows=GROUPS).positions(*pools(*millions)).send("margin.calculate")


@pytest.mark.parametrize("day", ["2019-03-05", "2019-03-06"])
@pytest.mark.parametrize(
    ("before", "after", "proxied"),
    [
        ((100,), (100, 900), 900),
        ((100,), (1000,), 900),
        ((500, -400), (500,), 400),
        ((100,), (-100,), 100),
        ((100,), (100,), 0),
    ],
)
def test_what_the_sensitivities_do_not_describe_takes_the_proxy(day, before, after, proxied):
    desk = described(*before).advance(day).positions(*pools(*after))
    assert required(desk.deposit()) == 1_000_000 + proxied * 15_000
    assert required(desk.hold("A", 200_000).deposit()) == 2_000_000


def test_sensitivities_may_come_just_before_their_positions():
    desk = described(100).close("2019-03-06", "3.10").hold("A", 200_000).positions(*pools(200))
    assert (desk.doubts(), desk.deposit()["required"]) == ([], "2000000.00")


def test_the_proxy_for_undescribed_positions_covers_no_loss_in_a_backtest():
    desk = described(100).positions(*pools(1000)).send("margin.calculate")
    [test] = desk.state("margin").members["A"].portfolios["main"].open_backtests
    assert test.margin == 1_000_000_00


def test_positions_stored_in_format_1_are_margined_as_they_were():
    desk = flattener().send("margin.clear_portfolio", member="A")
    row = ["N", "treasury", True, "100000000.00", "0.03", "2029-03-05", None, None]
    event = PositionsRecorded.model_validate_json(json.dumps({"member": "A", "portfolio": "main", "positions": [row]}))
    service.changes[event.type](desk.state("margin"), event)
    assert required(desk.deposit()) == pytest.approx(858_432, abs=1)


FAULTS = [
    lambda desk, day: curve(desk, day, {"30 Yr": "3.00"}),
    lambda desk, day: curve(desk, day, WHOLE | {"2 Yr": "99"}),
    lambda desk, day: curve(desk, day, {"11 Yr": "3", "odd": "1"}),
    lambda desk, day: desk.positions(LONG_10 | {"spread": "odd"}, SHORT_30),
    lambda desk, day: desk.positions({"par": "1"}, SHORT_30),
    lambda desk, day: desk.positions(LONG_10 | {"kind": "tips", "settlement_date": "2099-01-01"}),
    lambda desk, day: desk.hold("A", -1, "odd"),
    lambda desk, day: desk.send("margin.set_groups", rows=GROUPS[1:]),
    lambda desk, day: desk.send("margin.record_capital", rows=[{"member": "A", "capital": "-1"}]),
]


@pytest.mark.parametrize("seed", range(4))
def test_no_run_of_faults_stops_a_deposit_or_lowers_it(seed):
    chance, desk = random.Random(seed), flattener().send("margin.set_model", minimum_margin=seed % 2 == 1)
    last = Decimal(desk.deposit()["required"])
    curve(desk, "2019-03-06", {"10 Yr": "3.00"})
    for day in map(str, weekdays("2019-03-22", 12)):
        chance.choice(FAULTS)(desk.advance(day), day).send("margin.check_intraday")
        deposit = desk.deposit()
        assert Decimal(deposit["required"]) >= last and any(doubt["holds"] for doubt in deposit["doubts"])
        last = Decimal(deposit["required"])
    adapter = TypeAdapter(service.state)
    assert adapter.validate_json(adapter.dump_json(desk.state("margin"))) == desk.state("margin")
