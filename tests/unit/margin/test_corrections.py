import pytest

from tests.unit.margin.desk import Desk, sawtooth

WHY = {"reason": "Keyed wrongly"}


def test_levels_of_the_wrong_day_or_name_can_be_removed():
    desk, right = Desk().advance("2019-03-06"), Desk().advance("2019-03-06").deposit()
    desk.close("2019-03-06", "3.90").send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="1 Yr"))
    desk.send("margin.remove_market_data", day="2019-03-06", **WHY).send(
        "margin.remove_market_data", factor="1y", **WHY
    )
    assert desk.deposit() == right


def test_a_member_whose_only_portfolio_is_removed_is_no_longer_calculated():
    desk = Desk(dv01s={"A": 1, "B": 1}).send("margin.remove_portfolio", member="B", **WHY).send("margin.calculate")
    assert [notice["member"] for notice in desk.notices("margin.required_fund_deposit")] == ["A"]


def test_a_removed_portfolio_is_a_move_in_positions():
    desk = Desk().hold("A", 30_000, portfolio="typo").send("margin.calculate").close("2019-03-06", "3.10")
    deposit = desk.send("margin.remove_portfolio", member="A", portfolio="typo", **WHY).deposit()
    assert (deposit["required"], deposit["movement"]["positions"]) == ("1000000.00", "-300000.00")


def test_a_removed_backtest_no_longer_counts():
    desk = Desk().backtests(3, 900, 700, 400)
    assert desk.portfolio()["regular_backtesting_charge"] == "400.00"
    portfolio = desk.send("margin.remove_backtest", member="A", day="2019-03-04", **WHY).portfolio()
    assert (portfolio["regular_backtesting_charge"], portfolio["regular_coverage"]["days"]) == ("0.00", 2)


def test_a_cancelled_blackout_period_charges_nothing():
    desk = Desk().charges(gcf_mbs_collateral="1000")
    desk.send("margin.declare_blackout", first_day="2019-03-04", last_day="2019-03-07", pay_down_rate="0.01")
    assert desk.portfolio()["blackout_adjustment"] == "10.00"
    assert (
        desk.send("margin.cancel_blackout", first_day="2019-03-04", **WHY).portfolio()["blackout_adjustment"] == "0.00"
    )


def test_a_cancelled_call_is_noticed_and_covers_nothing():
    desk = Desk().send("margin.calculate").advance("2019-03-06")
    for amount in ("100000", "900000"):
        desk.send("margin.call_intraday", member="A", amount=amount, **WHY)
    assert "cancel_call first" in desk.refused("margin.remove_portfolio", member="A", **WHY)
    assert "only $1,000,000.00 is called" in desk.refused("margin.cancel_call", member="A", amount="1000001", **WHY)
    desk.send("margin.cancel_call", member="A", amount="950000", **WHY).hold("A", 130_000).send("margin.check_intraday")
    assert desk.notices("margin.intraday_call")[-1]["amount"] == "250000.00"
    desk.send("margin.cancel_call", member="A", **WHY)
    told = [(notice["amount"], notice["remaining"]) for notice in desk.notices("margin.intraday_call_cancelled")]
    assert told == [("950000.00", "50000.00"), ("300000.00", "0.00")]


@pytest.mark.parametrize(
    ("command", "fields", "reason"),
    [
        ("remove_market_data", {}, "give the day, the factor or both"),
        ("remove_market_data", {"day": "2019-03-02", "factor": "10y"}, "no level of 10 Yr is recorded for 2019-03-02"),
        ("remove_securities", {"securities": ["X"]}, "the security master has no X"),
        ("remove_portfolio", {"member": "A", "portfolio": "x"}, "A has no Margin Portfolio x"),
        ("remove_backtest", {"member": "A", "day": "2019-03-01"}, "has no regular backtest of 2019-03-01"),
        ("cancel_blackout", {"first_day": "2019-03-01"}, "no Blackout Period begins on 2019-03-01"),
        ("cancel_call", {"member": "A"}, "nothing is called today"),
    ],
)
def test_what_was_never_there_cannot_be_taken_back(command, fields, reason):
    assert reason in Desk().refused(f"margin.{command}", **fields, **WHY)
