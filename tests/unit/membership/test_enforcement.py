"""Proceeding against a member that does not pay (GSD Rule 4 §§6, 7)."""

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions
from tests.support.house import millions

D = {"member": "D", "division": "GSD"}


@pytest.fixture
def house():
    """D owes 30 million from March 6, and has 12 million on deposit."""
    return default(collateral(gsd({"A": 100, "C": 100, "D": 100}), "D", cash=4, securities=8), "A", 60)


def test_deposit_is_never_applied_before_a_notice_is_overdue_or_by_itself(house):
    assert "nothing overdue" in house.advance("2019-03-06").refused("deposit.apply", **D)
    assert not house.advance("2019-04-30").notices("deposit.applied")


def test_deposit_meets_only_what_is_still_overdue_and_must_be_replenished(house):
    house.advance("2019-03-07").send("payment.record", **D, amount=millions(25))
    assert "$5,000,000.00 overdue" in house.refused("deposit.apply", **D, amount=millions(6))
    [applied] = house.send("deposit.apply", **D).notices("deposit.applied")
    assert (applied["notices"], applied["outstanding"]) == ({"LA-000002": millions(5)}, "0.00")
    assert house.notices("deposit.deficiency")[-1]["actual"] == millions(7)
    assert "nothing overdue" in house.refused("deposit.apply", **D)


def test_what_remains_becomes_a_loss_on_its_own_default_and_is_counted_once(house):
    default(house.advance("2019-03-07").send("deposit.apply", **D), "D")
    house.send("unpaid_allocation.report", event="D", division="GSD")
    assert charged(house, events=["D"]) == in_millions(A=9, C=9)
    assert house.notices("default.loss_reported", member="D")[-1]["claim"] == millions(18)
    assert "nothing overdue" in house.refused("unpaid_allocation.report", event="D", division="GSD")
    # The 60 million lost is now D's 12 million, and what the others owe.
    accounts = house.state("allocation").accounts["GSD"]
    assert {member: account.outstanding // 10**8 for member, account in accounts.items()} == {"A": 9, "C": 39, "D": 0}


def test_claim_on_the_defaulter_stands_whoever_is_charged_and_falls_with_recoveries(house):
    house.send("recovery.record", event="A", division="GSD", amount=millions(25)).advance("2019-03-05")
    house.send("loss.report", event="A", losses={"GSD": millions(1)})
    assert [notice["claim"] for notice in house.notices("default.loss_reported")] == [millions(60), millions(36)]
