"""The Mutual Fund and Insurance waterfalls (NSCC Rule 4 §§13-14)."""

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions, lose, nscc, withdraw
from tests.support.house import millions


def special(house, form, **deposits):
    rows = [{"member": member, "amount": millions(amount)} for member, amount in deposits.items()]
    return house.send("special_deposits.record", form=form, rows=rows)


@pytest.fixture
def house():
    house = collateral(nscc({"A": 5, "C": 60, "D": 20}, capital=4), "A", "NSCC", cash=5)
    for member, kind in [("F", "fund_member"), ("I", "insurance_carrier"), ("M", "mutual_fund_insurance_services")]:
        house.send("member.admit", member=member, division="NSCC", kind=kind, since="2018-01-02")
    special(house, "mutual_fund", A=2, D=3, F=1)
    return special(special(house, "insurance", I=2, M=6), "supplemental_liquidity", D=500)


def report(house, event, service, amount, **fields):
    return house.send("service_loss.report", event=event, service=service, amount=millions(amount), **fields)


def test_special_deposits_stay_out_of_the_average_rfd(house):
    assert charged(lose(default(house, "A"), "A", 15, "NSCC")) == in_millions(C=6, D=2)


def test_mutual_fund_loss_takes_both_of_a_members_deposits_and_then_the_participants(house):
    assert charged(report(default(house, "A"), "A", "mutual_fund", 9), service="mutual_fund") == in_millions(
        D="1.5", F="0.5"
    )
    assert not house.notices("corporate_contribution.applied")


def test_actual_deposit_is_kept_from_it_if_the_member_is_otherwise_obligated(house):
    report(default(house, "A"), "A", "mutual_fund", 6, otherwise_obligated=True)
    assert charged(house) == in_millions(D=3, F=1)


def test_rounds_go_on_among_those_who_stay_and_then_the_general_waterfall_takes_over(house):
    report(default(house, "A"), "A", "mutual_fund", 22)
    withdraw(house, "D", "2019-03-20", "NSCC", service="mutual_fund").advance("2019-03-12")
    withdraw(house, "F", "2019-03-20", "NSCC", service="mutual_fund").advance("2019-03-20")
    assert charged(house, service="mutual_fund") == in_millions(D=3, F=2)
    assert house.amounts("loss_allocation.passed_to_members") == {None: millions(10)}
    house.advance("2019-03-21")
    assert house.amounts("corporate_contribution.applied") == {None: millions(2)}
    assert charged(house, service=None, issued_on="2019-03-20") == in_millions(C=6, D=2)
    assert house.state("allocation").waterfalls["NSCC"]["A"].reported == 22_000_000_00
    assert house.state("membership").events["A"].claims == {"NSCC": 15_000_000_00}


def test_insurance_loss_takes_the_insurance_deposit_alone(house):
    report(default(collateral(house, "I", "NSCC", cash=50), "I"), "I", "insurance", 11).advance("2019-03-12")
    assert [(n["member"], n["round"], n["amount"]) for n in house.notices("loss_allocation.notice")] == [
        ("M", 1, millions(6)),
        ("M", 2, millions(3)),
    ]


def test_participant_that_leaves_a_service_gets_that_deposit_back_in_thirty_days(house):
    withdraw(report(default(house, "A"), "A", "mutual_fund", 8), "D", "2019-03-20", "NSCC", service="mutual_fund")
    member = {"member": "D", "division": "NSCC"}
    house.send("payment.record", **member, amount="750000").advance("2019-03-20")
    house.send("member.confirm_settled", **member, service="mutual_fund")
    assert house.notices("deposit.return_scheduled", return_by={"mutual_fund": "2019-04-19"})


def test_bad_input_is_refused(house):
    rows = [{"member": "C", "amount": "1"}]
    assert "C is a dealer" in house.refused("special_deposits.record", form="insurance", rows=rows)
    assert "takes no part" in default(house, "C").refused(
        "service_loss.report", event="C", service="insurance", amount="1"
    )
    assert "FICC takes no" in gsd({"C": 1}).refused(
        "special_deposits.record", form="insurance", rows=rows, division="GSD"
    )
