import pytest

from tests.unit.margin.desk import Desk


def next_morning():
    """A's deposit for today covers a VaR Charge of $1,000,000."""
    return Desk().send("margin.calculate").advance("2019-03-06")


def calls(desk):
    return [call["amount"] for call in desk.notices("margin.intraday_call")]


@pytest.mark.parametrize(
    ("dv01", "thresholds", "called"),
    [
        (130_000, {}, ["300000.00"]),
        (130_000, {"threshold": "300000", "threshold_rate": "0.3"}, ["300000.00"]),
        (130_000, {"threshold": "300000.01"}, []),
        (130_000, {"threshold_rate": "0.31"}, []),
        (60_000, {}, []),
    ],
)
def test_a_rise_in_the_var_charge_that_reaches_both_thresholds_is_called(dv01, thresholds, called):
    assert calls(next_morning().hold("A", dv01).send("margin.check_intraday", **thresholds)) == called


def test_what_has_been_called_today_is_not_called_again():
    desk = next_morning().send("margin.call_intraday", member="A", amount="100000", reason="Volatile open")
    desk.hold("A", 130_000).send("margin.check_intraday").send("margin.check_intraday")
    desk.hold("A", 135_000).send("margin.check_intraday")
    assert calls(desk) == ["100000.00", "200000.00", "50000.00"]
    assert {call["due_on"] for call in desk.notices("margin.intraday_call")} == {"2019-03-06"}


def test_tomorrows_calculation_does_not_cover_today():
    desk = next_morning().hold("A", 130_000).send("margin.calculate").send("margin.check_intraday")
    assert calls(desk) == ["300000.00"]


def test_the_worst_intraday_portfolio_is_backtested_against_what_was_held():
    desk = (
        next_morning().hold("A", 200_000).send("margin.check_intraday").hold("A", 50_000).send("margin.check_intraday")
    )
    desk.close("2019-03-06", "3.00").close("2019-03-07", "3.00").close("2019-03-08", "3.08")
    portfolio = desk.portfolio()
    # 8 bp on a DV01 of $200,000, against $1,000,000.
    [result] = desk.state("margin").members["A"].portfolios["main"].intraday_backtests.values()
    assert result.deficiency == 600_000_00
    assert (portfolio["intraday_coverage"]["deficiencies"], portfolio["regular_coverage"]["deficiencies"]) == (1, 0)


def test_a_doubtful_portfolio_is_checked_too_and_the_call_says_why():
    desk = Desk(dv01s={"A": 1, "B": 1}).send("margin.calculate").advance("2019-03-06")
    desk.hold("A", 3, "11 Yr").hold("B", 2).send("margin.check_intraday")
    assert calls(desk) == ["20.00", "10.00"]
    assert "unknown tenor or risk factor 11 Yr" in desk.notices("margin.intraday_call")[0]["text"]


def test_there_is_no_check_before_a_deposit_is_in_force_and_no_call_on_a_defaulter():
    assert "no calculated deposit is in force" in Desk().refused("margin.check_intraday")
    desk = next_morning().send("member.cease_to_act", event="e", member="A")
    assert "not an active member" in desk.refused("margin.call_intraday", member="A", amount="1", reason="R")


def after_a_rise(dv01):
    """The yield is 30 bp up three days after the close of 5 March, when $1,000,000 covered a DV01 of $100,000."""
    desk = next_morning().hold("A", dv01).send("margin.check_intraday")
    desk.close("2019-03-06", "3.10").close("2019-03-07", "3.20").close("2019-03-08", "3.30").send("margin.calculate")
    portfolio = desk.state("margin").members["A"].portfolios["main"]
    return [[row.deficiency for row in portfolio.backtests(intraday).values()] for intraday in (False, True)]


@pytest.mark.parametrize(
    ("dv01", "intraday"), [(100_000, []), (100_001, [30_00]), (150_000, [1_500_000_00]), (50_000, [0])]
)
def test_one_loss_is_charged_for_once_and_an_intraday_test_counts_only_what_trading_added(dv01, intraday):
    assert after_a_rise(dv01) == [[2_000_000_00], intraday]


def test_days_with_no_curve_of_their_own_do_not_repeat_a_loss():
    desk = next_morning().send("margin.calculate").advance("2019-03-07").send("margin.calculate")
    desk.close("2019-03-08", "3.10").close("2019-03-11", "3.20").close("2019-03-12", "3.30")
    assert desk.portfolio()["regular_coverage"] == {"days": 3, "deficiencies": 1}
