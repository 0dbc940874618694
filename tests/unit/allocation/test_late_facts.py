"""Facts that arrive late must reach the charges. Deposits and caps are 100 million, and the contribution is 50."""

import pytest

from tests.support.crises import (
    charged,
    collateral,
    contributed,
    default,
    gsd,
    in_millions,
    lose,
    net,
    nscc,
    pay,
    withdraw,
)
from tests.support.house import House, millions

A = {"event": "A", "division": "GSD"}
B = {"member": "B", "division": "GSD"}
RECEIPT = A | {"agreement": "cross_guaranty"}


def members(names="ABC", open_house=gsd):
    return open_house(dict.fromkeys(names, 100), capital=100)


def without_capital():
    return House(date="2019-03-04").admit("GSD", dict.fromkeys("ABC", 100))


def capital(house):
    return house.send("capital.record", quarter_end="2018-12-31", amount=millions(100))


def rates(house, percent):
    days = ["2019-03-04", "2019-03-08", "2019-03-12"]
    return house.send("rates.record", rows=[{"date": day, "rate": percent} for day in days])


def test_readmission_ends_the_cap_for_further_rounds():
    house = withdraw(pay(default(members(), "A", 450), "B", 100), "B", "2019-03-04").send("member.readmit", **B)
    assert net(house.advance("2019-03-29")) == in_millions(B=200, C=200)


def test_readmission_pays_those_who_bore_it_and_leaves_the_defaulters_debt():
    house = withdraw(pay(default(members(), "A", 350), "B", 100), "B", "2019-03-05").advance("2019-03-13")
    # Nine days of 50 million at 3% + 1%.
    rates(house, "3").send("member.readmit", **B, amount="50050000.00")
    assert net(house) == in_millions(B=150, C=150)
    assert house.amounts("readmission.interest_credited") == {"C": "50000.00"}
    assert house.state("allocation").accounts["GSD"]["B"].outstanding == 0
    assert lose(house, "A", 2).notices("default.loss_reported")[-1]["claim"] == millions(352)


def test_readmission_takes_over_what_nobody_was_left_to_bear():
    house = withdraw(pay(default(members("AB"), "A", 180), "B", 100), "B", "2019-03-05").advance("2019-03-13")
    rates(house, "-1").send("member.readmit", **B, amount=millions(30))
    assert net(house) == in_millions(B=130)
    assert house.amounts("loss_allocation.unallocated_reduced") == {None: millions(30)}


def test_one_cap_covers_another_period_that_was_noticed_before_the_withdrawal():
    house = default(members("ABCD"), "A").advance("2019-03-14")
    default(lose(house, "A", 350).advance("2019-03-18"), "D", 200).advance("2019-03-19")
    withdraw(house, "B", "2019-03-28", event_period="2019-03-04")
    assert house.amounts("loss_allocation.credit") == in_millions(B=100)
    assert net(house.advance("2019-04-05")) == in_millions(B=100, C=300, D=100)


@pytest.mark.parametrize("event", [{"event": "A"}, {}])
def test_top_up_meets_what_waits_and_only_the_rest_is_kept_for_later(event):
    house = default(members(), "A", 450).advance("2019-03-06")
    house.send("contribution.top_up", amount=millions(230), resolution="r", **event).advance("2019-03-14")
    assert (net(house), contributed(house)) == (in_millions(B=100, C=100), 250)
    assert (net(lose(house, "A", 40)), contributed(house)) == (in_millions(B=105, C=105), 280)
    assert house.advance("2019-03-15").state("contribution").balances["losses:GSD:2019-03-04"] == 280_000_000_00


def test_top_up_meets_what_is_unallocated():
    house = withdraw(default(members("AB"), "A", 180), "B").advance("2019-03-13")
    house.send("contribution.top_up", amount=millions(20), resolution="r")
    assert house.state("allocation").waterfalls["GSD"]["A"].unallocated == 10_000_000_00


def test_recovery_meets_what_waits_and_the_rest_is_credited():
    house = default(members(), "A", 450).send("recovery.record", **A, amount=millions(450)).advance("2019-03-29")
    assert charged(house) == in_millions(B=100, C=100)
    assert house.amounts("recovery.applied") == {None: millions(200)}
    assert house.amounts("recovery.credited") == {None: millions(50)} | in_millions(B=100, C=100)
    assert "more than the $0.00" in house.refused("recovery.record", **A, amount="0.01")


def test_recovery_that_comes_before_the_capital_figure_spares_the_contribution():
    house = capital(default(without_capital(), "A", 150).send("recovery.record", **A, amount=millions(120)))
    assert (net(house), contributed(house)) == ({}, 30)
    assert (net(default(house.advance("2019-03-05"), "B", 30)), contributed(house)) == (in_millions(A=5, C=5), 50)


def test_receipt_meets_a_loss_that_waits_for_the_capital_figure():
    house = default(without_capital(), "A", 150).send("defaulter_resources.record", **RECEIPT, amount=millions(150))
    assert (net(capital(house)), contributed(house)) == ({}, 0)
    assert net(default(house, "B", 50)) == {}


def test_receipt_meets_what_waits_for_a_round_once_and_the_rest_meets_later_losses():
    house = default(members(), "A", 450).send("defaulter_resources.record", **RECEIPT, amount=millions(230))
    assert net(lose(house, "A", 40).advance("2019-03-29")) == in_millions(B=105, C=105)


def test_credit_to_a_defaulter_that_still_owes_is_a_recovery_on_its_own_default():
    house = default(default(members("ABCD"), "D"), "A", 200).advance("2019-03-07")
    house.send("unpaid_allocation.report", event="D", division="GSD").send("recovery.record", **A, amount=millions(200))
    assert house.amounts("recovery.credited", event="A") == {None: millions(50)} | in_millions(B=50, C=50)
    assert house.amounts("recovery.credited", event="D") == {"A": "16666666.67", "B": "16666666.67", "C": "16666666.66"}
    assert house.amounts("recovery.redirected") == in_millions(D=50)


@pytest.mark.parametrize("unrelated", [False, True])
def test_voided_withdrawal_shares_a_loss_of_the_same_day_whenever_membership_hears(unrelated):
    house = withdraw(default(members("ABCD"), "A", 80), "B", "2019-03-14").advance("2019-03-20")
    house.send("withdrawal.void", **B, reason="kept trading")
    if unrelated:
        house.send("trade.record", member="C", division="GSD", settlement_date="2019-03-21")
    assert charged(default(house, "D", 80), event_period="2019-03-20") == in_millions(B=40, C=40)


def test_voided_withdrawal_shares_the_further_losses_of_a_period_drawn_without_it():
    house = withdraw(default(members("ABCD"), "A", 80), "B", "2019-03-14").advance("2019-03-20")
    default(house, "D", 10).advance("2019-03-21").send("withdrawal.void", **B, reason="kept trading")
    assert charged(lose(house, "D", 20), event_period="2019-03-20") == in_millions(B=10, C=20)


def test_nobody_withdraws_out_of_a_period_that_had_already_opened():
    house = lose(default(members("ABCD"), "A").advance("2019-03-15"), "A", 80).advance("2019-03-18")
    withdraw(default(house, "D"), "B", "2019-03-18").advance("2019-03-19")
    assert charged(lose(house, "D", 80), event_period="2019-03-18") == in_millions(B=40, C=40)


def test_nobody_retires_out_of_a_period_that_had_already_opened():
    house = default(members(), "A").send("member.give_termination_notice", **B, termination_date="2019-03-04")
    assert charged(lose(house.send("member.accept_termination", **B), "A", 80)) == in_millions(B=15, C=15)


@pytest.mark.parametrize("unrelated", [False, True])
def test_claim_counts_a_recovery_of_the_same_day_whenever_membership_hears(unrelated):
    house = default(members(), "A", 80).send("recovery.record", **A, amount=millions(30))
    if unrelated:
        house.send("trade.record", member="C", division="GSD", settlement_date="2019-03-21")
    assert lose(house, "A", 1).notices("default.loss_reported")[-1]["claim"] == millions(51)


def retired(house):
    house.send("member.give_termination_notice", **B, termination_date="2019-03-08")
    return house.send("member.accept_termination", **B).advance("2019-03-25")


def test_deposit_is_kept_while_a_reported_loss_waits_for_the_capital_figure():
    house = retired(default(collateral(without_capital(), "B", cash=100), "A", 250))
    assert "can still charge B" in house.refused("member.confirm_settled", **B)
    pay(capital(house), "B", 100).advance("2019-04-05").send("member.confirm_settled", **B)


def test_deposit_is_kept_while_a_use_of_the_fund_could_become_a_loss():
    house = default(collateral(members(), "B", cash=100), "A").send("clearing_fund.use", use="u", **A, amount="5")
    assert "can still charge B" in retired(house).refused("member.confirm_settled", **B)
    house.send("clearing_fund.repay", use="u", amount="5").send("member.confirm_settled", **B)


def test_deposit_goes_back_once_a_withdrawn_member_has_paid_its_cap():
    house = pay(default(collateral(members("ABC", nscc), "B", "NSCC", cash=100), "A", 750, "NSCC"), "B", 100, "NSCC")
    withdraw(house, "B", "2019-03-08", "NSCC").advance("2019-03-08")
    assert house.send("member.confirm_settled", member="B", division="NSCC").notices("deposit.return_scheduled")


def with_mutual_funds():
    rows = [{"member": member, "amount": millions(10)} for member in "BC"]
    return default(
        members("ABC", nscc).send("special_deposits.record", form="mutual_fund", rows=rows), "A", 250, "NSCC"
    )


def test_member_that_withdraws_from_nscc_is_in_no_later_round_of_a_service():
    house = with_mutual_funds().send("service_loss.report", event="A", service="mutual_fund", amount=millions(60))
    withdraw(house, "B", "2019-03-08", "NSCC").advance("2019-04-30")
    assert net(house, service="mutual_fund") == in_millions(B=10, C=50)


def test_service_deposit_that_is_drawn_on_must_be_replenished():
    member = {"member": "B", "division": "NSCC"}
    house = with_mutual_funds().advance("2019-03-07").send("deposit.apply", **member, amount=millions(4))
    assert house.amounts("deposit.deficiency", service="mutual_fund", required=millions(10)) == in_millions(B=4)
    house.send("deposit.add", **member, form="mutual_fund", amount=millions(4))
    assert house.notices("deposit.replenished", service="mutual_fund")


TRADES = {"counterparty_losses": {"GSD": in_millions(F=30, B=120)}}


@pytest.mark.parametrize(
    "reports",
    [
        [(150, TRADES)],
        [(50, TRADES), (100, {})],
        [(50, {}), (100, TRADES)],
        [(149, {}), (1, TRADES)],
        [
            (75, {"counterparty_losses": {"GSD": in_millions(F=30)}}),
            (75, {"counterparty_losses": {"GSD": in_millions(B=120)}}),
        ],
    ],
)
def test_tier_two_pays_the_same_however_the_loss_is_divided_into_reports(reports):
    house = default(members().send("member.admit", member="F", division="GSD", kind="sponsored"), "A")
    for loss, figures in reports:
        lose(house, "A", loss, **figures)
    assert net(house) == in_millions(B=40, C=40, F=20)


def test_withdrawal_counts_from_the_day_that_it_was_received():
    house = default(members(), "A", 450).advance("2019-03-12")
    withdraw(house, "B", received_on="2019-03-11")
    assert house.notices("withdrawal.recorded", round=1, received_on="2019-03-11")
    assert net(house) == in_millions(B=100, C=200)
    assert net(house.advance("2019-03-29")) == in_millions(B=100, C=300)


@pytest.mark.parametrize(
    ("received_on", "cause"),
    [
        ("2019-03-01", "was, on 2019-03-01, in no GSD round"),
        ("2019-03-13", "round 1 closed"),
        ("2019-03-15", "cannot have been"),
    ],
)
def test_withdrawal_must_have_been_received_while_a_round_was_open(received_on, cause):
    house = default(members(), "A", 90).advance("2019-03-14")
    assert cause in house.refused("withdrawal.submit", **B, effective_date="2019-03-25", received_on=received_on)


def test_closing_today_gives_another_day_to_withdraw():
    house = default(members(), "A", 450).advance("2019-03-11")
    house.send("calendar.amend", day="2019-03-11", open=False, reason="storm").advance("2019-03-12")
    assert net(withdraw(house, "B").advance("2019-03-29")) == in_millions(B=100, C=300)
