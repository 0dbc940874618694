import pytest

from tests.unit.margin.desk import Desk, sawtooth

GROUPS = [
    {"product": "treasury", "minimum_volatility": "0.03", "floor_fraction": "0.2", "proxy_rate": "0.04"},
    {"product": "treasury", "up_to_years": 2, "minimum_volatility": "0.005", "proxy_rate": "0.01"},
    {"product": "mbs", "proxy_rate": "0.015"},
]
PAR_NOTE = {"kind": "note", "par": "100000000", "coupon": "0.03", "maturity": "2029-03-05"}


def valued(value, maturity=None):
    return (
        {"kind": "note", "market_value": value, "maturity": maturity}
        if maturity
        else {"kind": "mbs", "market_value": value}
    )


def with_groups(dv01=100_000):
    return Desk(dv01s={"A": dv01} if dv01 else {}).send("margin.set_groups", rows=GROUPS)


def test_the_var_charge_is_the_models_figure():
    var = Desk().var()
    assert (var["amount"], var["method"], var["scenarios"]) == ("1000000.00", "model", 247)


def test_a_note_is_margined_on_the_dv01_of_its_terms():
    # At par on a flat 3% curve, DV01 is par x (1 - 1.015^-20) / 3% x 1 bp.
    var = with_groups(None).join("A").positions(PAR_NOTE).var()
    assert float(var["volatility"]) == pytest.approx(10 * 1e8 * (1 - 1.015**-20) / 0.03 / 1e4, abs=0.5)
    assert var["floor"] == "600000.00"


def test_an_agency_note_also_bears_its_spread():
    desk = (
        Desk(dv01s={}).join("A").send("margin.set_groups", rows=[{"product": "agency", "minimum_volatility": "0.01"}])
    )
    desk.send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="Agency", levels=("0.20", "0.25")))
    var = desk.positions(PAR_NOTE | {"kind": "agency", "spread": "agency"}).var()
    assert float(var["volatility"]) == pytest.approx(15 * 1e8 * (1 - 1.015**-20) / 0.03 / 1e4, abs=0.5)


def test_rows_of_one_security_are_netted():
    desk = with_groups(None).join("A").positions(PAR_NOTE, PAR_NOTE | {"security": "S1", "par": "-100000000"})
    assert desk.var()["amount"] == "0.00"


def test_the_floor_is_long_plus_short_positions_times_each_groups_percentage():
    desk = with_groups(1).positions(
        valued("300000000", "2021-03-05"),
        valued("-100000000", "2020-01-15"),
        valued("50000000", "2021-03-06"),
        valued("-200000000"),
    )
    # 400m x 0.5% x 10%, plus 50m x 3% x 20%, plus 200m x 0.05%.
    var = desk.var()
    assert (var["volatility"], var["floor"], var["amount"]) == ("10.00", "600000.00", "600000.00")


def test_mortgages_have_their_least_floor_with_no_group_set():
    assert Desk(dv01s={"A": 1}).positions(valued("1000000000")).var()["amount"] == "500000.00"


@pytest.mark.parametrize(
    ("group", "reason"),
    [
        ({"product": "mbs", "floor_rate": "0.0004"}, "the least is 0.0005"),
        ({"product": "agency", "minimum_volatility": "0.01", "floor_fraction": "0.09"}, "the least is 0.10"),
        ({"product": "agency"}, "takes a minimum_volatility"),
        ({"product": "mbs", "floor_rate": "0.001"}, "two groups for mbs"),
    ],
)
def test_a_floor_that_the_rule_does_not_allow_is_refused(group, reason):
    assert reason in Desk().refused("margin.set_groups", rows=[group, *GROUPS])


def test_a_haircut_takes_the_place_of_the_model_and_is_added():
    desk = with_groups().send("margin.set_haircuts", rows=[{"haircut_class": "term repo", "rate": "0.02"}])
    desk.positions(PAR_NOTE | {"haircut_class": "term repo"}, valued("-50000000") | {"haircut_class": "term repo"})
    var = desk.var()
    assert [var[part] for part in ("volatility", "floor", "haircuts")] == ["1000000.00", "0.00", "3000000.00"]
    assert var["amount"] == "4000000.00"


def test_affiliates_in_one_portfolio_get_the_highest_confidence_level():
    desk = Desk(dv01s={"A": 100_000, "B": 100_000, "C": 100_000})
    # Two of the 247 scenarios now rise 40 bp. The 99% rank is the third worst, and the 99.5% rank the second.
    spikes = [{"date": day, "factor": "10 Yr", "percent": "3.40"} for day in ("2019-01-07", "2019-02-04")]
    desk.send("margin.record_market_data", rows=spikes)
    desk.send("margin.set_member_terms", rows=[{"member": "B", "confidence": "0.995"}])
    desk.send("margin.define_portfolio", member="A", affiliates=["B"])
    assert [desk.var(member)["amount"] for member in "ABC"] == ["4000000.00", "4000000.00", "1000000.00"]


def test_a_confidence_level_below_the_rulebooks_is_refused():
    assert "least is 0.99" in Desk().refused("margin.set_member_terms", rows=[{"member": "A", "confidence": "0.95"}])


def test_the_stress_period_reaches_the_var_charge():
    desk = Desk().send("margin.record_market_data", rows=sawtooth("2008-12-31", 40, levels=("3.00", "3.50")))
    assert desk.var()["amount"] == "1000000.00"
    desk.send("margin.set_model", stress_start="2008-09-01", stress_end="2008-12-31")
    assert (desk.var()["amount"], desk.var()["scenarios"]) == ("5000000.00", 247 + 37)


def test_the_margin_proxy_replaces_the_model_after_five_business_days_without_data():
    desk = with_groups().positions(
        valued("300000000", "2020-03-05"), valued("-100000000", "2020-01-15"), valued("-40000000")
    )
    assert desk.advance("2019-03-12").var()["method"] == "model"
    var = desk.advance("2019-03-13").hold("A", 100_000).var()
    # 200m net x 1%, plus 40m x 1.5%.
    assert (var["method"], var["amount"]) == ("margin_proxy", "2600000.00")
    assert desk.close("2019-03-14", "3.10").var()["method"] == "model"


def test_the_margin_proxy_is_not_a_minimum_while_data_is_fresh():
    assert with_groups().positions(valued("1000000000")).var()["amount"] == "1000000.00"


def test_the_floor_applies_to_the_margin_proxy_too():
    desk = with_groups().positions(valued("100000000"), valued("-100000000")).advance("2019-03-13")
    assert (desk.var()["volatility"], desk.var()["amount"]) == ("0.00", "100000.00")


def test_old_vendor_sensitivities_are_stale_though_the_curve_is_fresh():
    desk = with_groups().positions(valued("100000000")).send("margin.set_model", stale_after_days=1)
    assert desk.close("2019-03-06", "3.10").var()["method"] == "model"
    assert desk.close("2019-03-07", "3.00").var()["amount"] == "1500000.00"


def test_a_stale_spread_affects_only_the_portfolios_that_bear_it():
    desk = with_groups().join("B").hold("B", 1000, "mbs").positions(valued("100000000"), member="B")
    desk.send("margin.record_market_data", rows=sawtooth("2019-02-15", factor="mbs"))
    assert (desk.var("A")["method"], desk.var("B")["method"]) == ("model", "margin_proxy")


def test_stale_sensitivities_with_no_positions_behind_them_stay_in_the_model():
    deposit = Desk().advance("2019-03-13").deposit()
    assert (deposit["required"], deposit["portfolios"][0]["var_charge"]["method"]) == ("1000000.00", "model")
    assert "stale data: the last curve is of 2019-03-05" in deposit["text"]


def test_a_proxy_with_no_rate_is_the_fallback_haircut():
    deposit = Desk().positions(valued("1000000")).advance("2019-03-13").deposit()
    assert (deposit["required"], "no proxy_rate for mbs" in deposit["text"]) == ("100000.00", True)


def test_a_level_is_not_used_before_its_day():
    desk = Desk().send("margin.record_market_data", rows=sawtooth("2019-04-30", 30, levels=("1.00", "9.00")))
    deposit = desk.deposit()
    assert (deposit["var_charge"], deposit["last_curve"]) == ("1000000.00", "2019-03-05")


@pytest.mark.parametrize(
    ("bad", "added", "cause"),
    [
        ({"maturity": "2019-03-05"}, 0, "S2: it matured on 2019-03-05, and has no risk"),
        ({"maturity": "2051-03-05"}, 10_000_000, "S2: it cannot be priced"),
        ({"spread": "gse"}, 1_500_000, "S2: unknown tenor or risk factor gse"),
        ({"spread": "10y"}, 1_500_000, "S2: its spread is 10 Yr, which is a tenor of the curve"),
        ({"kind": "tips", "index_ratio": "1.2"}, 1_800_000, "S2: there are no recent real yields"),
        ({"kind": "tips"}, 10_000_000, "S2: neither its row nor the security master gives its index_ratio"),
        ({"haircut_class": "odd", "maturity": "2029-03-05"}, 5_500_000, "the class odd, for which no haircut is set"),
        ({"kind": "agency", "maturity": "2029-03-05"}, 858_432, "S2: no VaR Floor group covers this agency position"),
        ({"kind": None, "security": "912828ZA1"}, 10_000_000, "912828ZA1 (row 2): it is not in the security master"),
        ({"kind": None, "security": "912828ZA2"}, 10_000_000, "912828ZA2 (row 2): its check digit is wrong"),
        ({"security": "912828ZA2", "maturity": "2029-03-05"}, 858_432, "912828ZA2 (row 2): its check digit is wrong"),
        (dict.fromkeys(PAR_NOTE) | valued("100000000"), 1_500_000, "S2: it is valued at its face or by a vendor"),
    ],
)
def test_a_bad_position_is_named_and_charged_for_and_the_rest_are_margined(bad, added, cause):
    """The good note's VaR is $858,432. The fallback is 0.5% for each year or part of one, and 10% at most."""
    desk = with_groups(None).join("A").positions(PAR_NOTE, PAR_NOTE | {"maturity": "2021-06-15"} | bad)
    deposit = desk.deposit()
    assert cause in deposit["text"]
    assert float(deposit["required"]) == pytest.approx(858_432 + added, abs=2)


def test_rows_of_one_security_with_different_terms_are_not_netted():
    other = PAR_NOTE | {"security": "S1", "par": "-100000000", "maturity": "2020-03-05"}
    deposit = with_groups(None).join("A").positions(PAR_NOTE, other).deposit()
    assert "S1: its rows have different terms" in deposit["text"]
    assert float(deposit["required"]) == pytest.approx(858_432, abs=2)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"coupon": "3"}, "write 4.25% as 0.0425"),
        ({"coupon": None}, "coupon is required"),
        ({"kind": "bill"}, "a bill has no coupon"),
        ({"kind": "mbs"}, "give an mbs by its market_value"),
        ({"market_value": "1"}, "give either par"),
        ({"maturity": None}, "maturity is required"),
        ({"member": "Z"}, "Z is not a member of GSD"),
    ],
)
def test_a_malformed_position_is_refused_at_once(change, reason):
    assert reason in Desk().refused(
        "margin.record_positions", rows=[{"member": "A", "security": "S"} | PAR_NOTE | change]
    )
