"""Deficiencies, excess deposits and substitutions (GSD Rule 4 §§3b, 9, 10; NSCC Rule 4 §§8, 9, 11)."""

import pytest

from tests.support.crises import collateral, default, gsd, nscc
from tests.support.house import millions

C = {"member": "C", "division": "GSD"}


@pytest.fixture
def house():
    """C has an excess of 30 million."""
    return collateral(gsd({"A": 1, "C": 100}), "C", cash=50, securities=80)


def require(house, amount, **row):
    return house.send("deposits.record", division="GSD", rows=[{"member": "C", "required": millions(amount), **row}])


def ask(house, amount, division="GSD", **fields):
    house.send("excess_deposit.request", member="C", division=division, amount=millions(amount), **fields)
    answer = house.notices("excess_deposit.decided")[-1]
    return answer["returned"], answer["withheld"], answer["grounds"]


def test_deficiency_is_called_on_the_day_the_requirement_rises_until_it_is_met(house):
    require(house, 145, date="2019-03-06", excluded=millions(20)).advance("2019-03-07")
    house.send("deposit.add", **C, amount=millions(10), form="letters_of_credit")
    calls = [(call["amount"], call["due_on"]) for call in house.notices("deposit.deficiency")]
    assert calls == [(millions(15), "2019-03-06"), (millions(5), "2019-03-07")]
    assert house.send("deposit.add", **C, amount=millions(5)).notices("deposit.replenished", member="C")


def test_excess_is_returned_once(house):
    assert ask(house, 20) == (millions(20), "0.00", [])
    assert "an excess of $10,000,000.00" in house.refused("excess_deposit.request", **C, amount=millions(11))
    assert "$0.00 on deposit as letters_of_credit" in house.refused(
        "excess_deposit.request", **C, amount="1", form="letters_of_credit"
    )


@pytest.mark.parametrize("ground", ["watch_list", "expected_activity"])
def test_excess_is_withheld_on_a_ground_until_it_is_lifted_or_waived(house, ground):
    assert ask(house.send("member.review", **C, **{ground: True}), 5) == ("0.00", millions(5), [ground])
    assert ask(house, 5, waive=True)[0] == millions(5)
    assert ask(house.send("member.review", **C, **{ground: False}), 5)[0] == millions(5)


def test_ficc_withholds_as_much_as_is_unpaid_that_very_day(house):
    default(house, "A", 26).send("payment.record", **C, amount=millions(4))
    assert ask(house, 30) == (millions(8), millions(22), ["unpaid_obligation"])


def test_nscc_does_not_withhold_for_an_unpaid_obligation():
    house = default(collateral(nscc({"A": 1, "C": 100}), "C", "NSCC", cash=130), "A", 26, "NSCC")
    assert ask(house, 30, "NSCC") == (millions(30), "0.00", [])


def test_deposit_is_retained_up_to_the_cap_while_the_event_period_can_charge(house):
    default(require(house, 60), "A")
    assert ask(house, 45) == (millions(30), millions(15), ["loss_allocation_cap"])
    assert ask(house.advance("2019-03-18"), 15)[0] == millions(15)


def test_securities_are_released_only_against_cover_or_a_free_excess(house):
    assert "$5,000,000.00 more" in house.refused("securities.substitute", **C, released=millions(45), cash=millions(10))
    house.send("securities.substitute", **C, released=millions(45), cash=millions(10), securities=millions(15))
    actual = house.state("membership").members["GSD"]["C"].actual
    assert (actual.cash, actual.securities) == (60_000_000_00, 50_000_000_00)
    house.send("member.review", **C, watch_list=True)
    assert "$1.00 more" in house.refused("securities.substitute", **C, released="1")
