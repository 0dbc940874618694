"""Unless a test says otherwise, A's VaR Charge is $1,000,000."""

import pytest

from tests.unit.margin.desk import Desk


def in_blackout(today="2019-03-05"):
    return Desk(today).send("margin.declare_blackout", first_day=today, last_day="2019-03-07", pay_down_rate="0.012")


def test_the_cross_margining_reduction_counts_only_on_the_day_it_is_calculated():
    desk = Desk().charges(cross_margining_reduction="300000")
    assert desk.deposit()["required"] == "700000.00"
    assert desk.close("2019-03-06", "3.10").deposit()["required"] == "1000000.00"


def test_the_cross_margining_reduction_offsets_no_more_than_the_var_charge():
    assert Desk().charges(cross_margining_reduction="3000000", gcf_premium_charge="50").deposit()["required"] == "50.00"


def test_gcf_premiums_are_added_and_are_not_excluded():
    desk = Desk().charges(gcf_premium_charge="100", gcf_repo_event_premium="20", early_unwind_intraday_charge="3")
    assert (desk.deposit()["required"], desk.deposit()["excluded"]) == ("1000123.00", "0.00")


@pytest.mark.parametrize(
    ("today", "charged"),
    [
        ("2019-05-22", "0.00"),
        ("2019-05-23", "75000.00"),
        ("2019-05-24", "0.00"),
        ("2019-05-30", "0.00"),
        ("2019-07-02", "75000.00"),
    ],
)
def test_the_holiday_charge_is_in_the_deposit_for_the_business_day_before_a_holiday(today, charged):
    assert Desk(today).charges(holiday_charge="75000").portfolio()["holiday_charge"] == charged


def test_a_day_that_operations_close_is_a_holiday():
    desk = Desk().charges(holiday_charge="75000").send("calendar.amend", day="2019-03-07", open=False, reason="Storm")
    assert desk.deposit()["required"] == "1075000.00"


@pytest.mark.parametrize(
    ("days", "deficiencies", "charge"),
    [
        (250, (900, 100, 700, 400), "400.00"),
        (250, (900, 700, 400), "400.00"),
        (250, (900, 700), "0.00"),
        (20, (900, 700), "0.00"),
    ],
)
def test_the_backtesting_charge_is_the_third_largest_deficiency_below_99_percent(days, deficiencies, charge):
    portfolio = Desk().backtests(days, *deficiencies).portfolio()
    assert portfolio["regular_backtesting_charge"] == charge
    assert portfolio["regular_coverage"] == {"days": days, "deficiencies": len(deficiencies)}


def test_a_deficiency_drops_out_after_twelve_months():
    # The 260 weekdays start on 2018-03-06.
    desk = Desk().backtests(260, 900, 700, 400, 100)
    assert desk.portfolio()["regular_backtesting_charge"] == "400.00"
    assert desk.close("2019-03-06", "3.10").portfolio()["regular_backtesting_charge"] == "100.00"


def test_the_regular_and_intraday_backtesting_charges_are_separate_and_both_added():
    deposit = Desk().backtests(250, 900, 700, 400).backtests(250, 30, 20, 10, intraday=True).deposit()
    assert (deposit["portfolios"][0]["intraday_backtesting_charge"], deposit["required"]) == ("10.00", "1000410.00")


def test_blackout_deficiencies_count_only_during_a_blackout_period():
    history = (250, (5000,), 900, 700, 400)
    assert Desk().backtests(*history).portfolio()["regular_backtesting_charge"] == "400.00"
    assert in_blackout().backtests(*history).portfolio()["regular_backtesting_charge"] == "700.00"


def test_daily_backtesting_finds_deficiencies_and_charges_the_third_largest():
    desk = Desk()
    desk.deposit()
    for day, percent in (("06", "3.00"), ("07", "3.00"), ("08", "3.13")):
        portfolio = desk.close(f"2019-03-{day}", percent).portfolio()
    assert portfolio["regular_coverage"] == {"days": 1, "deficiencies": 1}
    desk.close("2019-03-11", "3.25").deposit()
    portfolio = desk.close("2019-03-12", "3.18").portfolio()
    # Rises of 13, 25 and 18 bp on a DV01 of $100,000, each against a VaR Charge of 10 bp.
    assert portfolio["regular_coverage"] == {"days": 3, "deficiencies": 3}
    assert portfolio["regular_backtesting_charge"] == "300000.00"


def test_a_loss_equal_to_the_margin_is_covered_and_a_day_calculated_twice_is_tested_once():
    desk = Desk(dv01s={"A": -5})
    desk.deposit()
    desk.hold("A", 100_000).deposit()
    desk.close("2019-03-06", "3.10").close("2019-03-07", "3.00").close("2019-03-08", "3.10")
    assert desk.portfolio()["regular_coverage"] == {"days": 1, "deficiencies": 0}


@pytest.mark.parametrize(
    ("today", "adjustment", "charge"),
    [
        ("2018-09-27", "300000.00", "35000.00"),
        ("2018-09-28", "450000.00", "17500.00"),
        ("2018-12-27", "450000.00", "17500.00"),
        ("2018-12-28", "600000.00", "0.00"),
    ],
)
def test_the_blackout_adjustment_and_charge_are_staged_through_2018(today, adjustment, charge):
    # In full, $50m x 1.2% = $600,000, and the midpoint of $80,000 and $60,000 is $70,000.
    desk = in_blackout(today).charges(gcf_mbs_collateral="50000000").backtests(250, (80000,), (60000,), (5,), 99000)
    portfolio = desk.portfolio()
    assert (portfolio["blackout_adjustment"], portfolio["blackout_charge"]) == (adjustment, charge)


@pytest.mark.parametrize(
    ("days", "deficiencies", "charge"),
    [
        (200, ((800,), (600,)), "0.00"),
        (199, ((800,), (600,)), "350.00"),
        (250, ((800,), 700, 600), "0.00"),
        (199, (("0.02",), ("0.03",)), "0.01"),
    ],
)
def test_the_blackout_charge_needs_coverage_below_99_percent_and_two_blackout_deficiencies(days, deficiencies, charge):
    assert in_blackout("2018-08-01").backtests(days, *deficiencies).portfolio()["blackout_charge"] == charge


def test_the_blackout_adjustment_is_a_reduction_for_a_member_that_takes_collateral():
    assert in_blackout().charges(gcf_mbs_collateral="-50000000").deposit()["required"] == "400000.00"
    assert in_blackout().charges(gcf_mbs_collateral="-500000000").deposit()["required"] == "0.00"


def test_the_blackout_adjustment_ends_when_pool_factors_are_updated():
    desk = in_blackout().charges(gcf_mbs_collateral="50000000")
    desk.send("margin.declare_blackout", first_day="2019-03-05", last_day="2019-03-05", pay_down_rate="0.012")
    assert desk.deposit()["required"] == "1000000.00"


def test_a_brokers_minimum_comes_before_its_special_charge():
    deposit = Desk(kind="inter_dealer_broker").charges(special_charge="250000").deposit()
    assert [deposit[part] for part in ("minimum_top_up", "required", "excluded")] == [
        "4000000.00",
        "5250000.00",
        "250000.00",
    ]


@pytest.mark.parametrize(
    ("terms", "required"),
    [
        ({"broker_accounts": True}, "5000000.00"),
        ({"broker_accounts": True, "minimum": "2000000"}, "5000000.00"),
        ({"minimum": "2000000"}, "2000000.00"),
        ({"minimum": "100000"}, "1000000.00"),
    ],
)
def test_other_minimums(terms, required):
    assert Desk().send("margin.set_member_terms", rows=[{"member": "A"} | terms]).deposit()["required"] == required


@pytest.mark.parametrize(
    ("dv01", "capital", "ratio", "premium"),
    [
        (100_000, "600000", "1.67", "668000.00"),
        (100_000, "1000000", "1.00", "0.00"),
        (100_499, "1000000", "1.00", "0.00"),
        (100_500, "1000000", "1.01", "5050.00"),
    ],
)
def test_the_excess_capital_premium_is_the_excess_times_the_rounded_ratio(dv01, capital, ratio, premium):
    desk = Desk(dv01s={}).join("A", capital).hold("A", dv01).charges(gcf_premium_charge="9000000")
    deposit = desk.deposit()
    assert (deposit["excess_capital_ratio"], deposit["excess_capital_premium"]) == (ratio, premium)
    assert deposit["excluded"] == premium


def test_portfolios_do_not_offset_and_the_premium_is_on_their_sum():
    deposit = Desk(dv01s={}).join("A", "1000000").hold("A", 100_000).hold("A", -50_000, portfolio="cross").deposit()
    assert (deposit["var_charge"], deposit["required"]) == ("1500000.00", "2250000.00")


@pytest.mark.parametrize(("capital", "cause"), [(None, "is missing"), ("0", "is $0.00"), ("-5", "is -$5.00")])
def test_a_member_with_missing_or_zero_capital_gets_a_deposit_and_is_told(capital, cause):
    deposit = Desk().join("B", capital).hold("B", 1).deposit("B")
    assert (deposit["required"], deposit["capital"]) == ("10.00", "0.00")
    assert f"Netting Member Capital {cause}" in deposit["text"]


def test_doubtful_capital_does_not_take_away_the_premium():
    desk = Desk(dv01s={}).join("A", "500000").hold("A", 100_000).send("margin.calculate").close("2019-03-06", "3.10")
    deposit = desk.send("margin.record_capital", rows=[{"member": "A", "capital": "0"}]).deposit()
    # ($1,000,000 - $500,000) x 2.00.
    assert (deposit["excess_capital_premium"], deposit["capital"]) == ("1000000.00", "500000.00")


def test_a_charge_can_be_waived_and_restored_with_reasons():
    desk, charge = Desk().backtests(250, 900, 700, 400), {"member": "A", "charge": "regular_backtesting_charge"}
    deposit = desk.send("margin.adjust_charge", **charge, amount="0", reason="Book was sold").deposit()
    assert (deposit["required"], deposit["adjustments"][0]["reason"]) == ("1000000.00", "Book was sold")
    assert "is waived for A: Book was sold." in desk.notices("margin.charge_adjusted")[0]["text"]
    assert desk.send("margin.restore_charge", **charge, reason="Bought back").deposit()["required"] == "1000400.00"
    assert desk.notices("margin.charge_restored", reason="Bought back")
    assert "has not been adjusted" in desk.refused("margin.restore_charge", **charge, reason="Again")


def test_an_adjustment_lapses_after_its_last_day():
    desk = Desk().send(
        "margin.adjust_charge", member="A", charge="excess_capital_premium", amount="7", reason="R", until="2019-03-06"
    )
    assert desk.deposit()["excluded"] == "7.00"
    assert desk.close("2019-03-06", "3.10").deposit()["excluded"] == "0.00"


def test_an_adjusted_blackout_adjustment_is_still_weighted():
    desk = in_blackout("2018-11-01")
    desk.send("margin.adjust_charge", member="A", charge="blackout_adjustment", amount="-1000", reason="R")
    assert desk.deposit()["required"] == "999250.00"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"amount": "-1"}, "cannot be negative"),
        ({"until": "2019-03-05"}, "would change nothing"),
        ({"portfolio": "mian"}, "has no Margin Portfolio mian: it has main"),
        ({"reason": ""}, "reason"),
    ],
)
def test_a_senseless_adjustment_is_refused(fields, reason):
    command = {"member": "A", "charge": "holiday_charge", "amount": "1", "reason": "R"} | fields
    assert reason in Desk().refused("margin.adjust_charge", **command)
