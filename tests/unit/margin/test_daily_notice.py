from tests.unit.margin.desk import Desk


def moved(desk):
    movement = desk.deposit()["movement"]
    return movement["positions"], movement["market"], movement["charges"]


def after_a_jump():
    """Three more curves, each 30 bp above the one three before, take the 99% rise from 10 to 30 bp."""
    desk = Desk().send("margin.calculate")
    return desk.close("2019-03-06", "3.30").close("2019-03-07", "3.40").close("2019-03-08", "3.30")


def test_the_first_notice_has_the_components_and_no_movement():
    deposit = Desk(kind="inter_dealer_broker").charges(cross_margining_reduction="100", special_charge="7").deposit()
    assert deposit["movement"] is None
    assert deposit["text"] == (
        "The GSD Required Fund Deposit of A for 2019-03-06 is $5,000,007.00: VaR Charge $1,000,000.00; "
        "cross-margining reduction -$100.00; top-up to the minimum $4,000,100.00; special charges $7.00."
    )


def test_a_move_in_the_market_alone():
    assert moved(after_a_jump()) == ("0.00", "2000000.00", "0.00")


def test_positions_are_moved_first_then_the_market_and_the_rest_is_charges():
    desk = after_a_jump().hold("A", 150_000).charges(special_charge="42")
    assert moved(desk) == ("500000.00", "3000000.00", "42.00")
    assert desk.deposit()["text"].endswith(
        "Since the calculation of 2019-03-05 it has moved by +$3,500,042.00: "
        "positions +$500,000.00, market +$3,000,000.00, charges +$42.00."
    )


def test_curves_that_arrive_late_are_the_markets_move():
    desk = Desk().advance("2019-03-08").send("margin.calculate").advance("2019-03-11").hold("A", 150_000)
    late = {"2019-03-06": "3.30", "2019-03-07": "3.40", "2019-03-08": "3.30"}
    desk.send("margin.record_market_data", rows=[{"date": d, "factor": "10 Yr", "percent": p} for d, p in late.items()])
    assert moved(desk) == ("500000.00", "3000000.00", "0.00")


def test_a_new_floor_rate_is_a_charge_and_not_the_market():
    desk = Desk().positions({"kind": "mbs", "market_value": "1000000000"}).send("margin.calculate")
    desk.close("2019-03-06", "3.10").send("margin.set_groups", rows=[{"product": "mbs", "floor_rate": "0.004"}])
    assert moved(desk) == ("0.00", "0.00", "3000000.00")


def test_opening_and_clearing_portfolios_are_moves_in_positions():
    desk = Desk().send("margin.calculate").close("2019-03-06", "3.10").hold("A", 30_000, portfolio="repo")
    assert moved(desk.send("margin.clear_portfolio", member="A")) == ("-700000.00", "0.00", "0.00")


def test_positions_that_the_day_before_could_not_have_margined_are_still_explained():
    desk = Desk().send("margin.calculate").close("2019-03-06", "3.10")
    desk.send("margin.set_haircuts", rows=[{"haircut_class": "new", "rate": "0.1"}])
    desk.positions({"kind": "mbs", "market_value": "1000", "haircut_class": "new"})
    assert moved(desk) == ("100.00", "0.00", "0.00")
