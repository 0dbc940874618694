"""Receipts, Off-the-Market Transactions, joint accounts and liquidity (GSD Rule 4 §§5-7; Rule 3B §7)."""

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions, lose, nscc
from tests.support.house import millions

A = {"event": "A", "division": "GSD"}


@pytest.fixture
def house():
    return default(collateral(gsd({"A": 10, "C": 75, "D": 25}, capital=8), "A", cash=10), "A")


def test_receipts_go_after_the_deposit_and_before_the_contribution(house):
    house.send("defaulter_resources.record", **A, agreement="cross_guaranty", amount=millions(3))
    house.send("defaulter_resources.record", **A, agreement="cross_margining", amount=millions(2))
    assert not lose(house, "A", 12).notices("corporate_contribution.applied")
    assert charged(lose(house, "A", 15)) == in_millions(C=6, D=2)


def test_receipt_after_others_were_charged_is_a_recovery_unless_held(house):
    receipt = A | {"agreement": "cross_guaranty", "amount": millions(4)}
    assert "recovery.record" in lose(house, "A", 18).refused("defaulter_resources.record", **receipt)
    assert charged(lose(house.send("defaulter_resources.record", **receipt, hold=True), "A", 4)) == in_millions(
        C=3, D=1
    )


def test_only_gsd_cross_margins():
    house = default(nscc({"A": 1}), "A")
    receipt = {"event": "A", "division": "NSCC", "agreement": "cross_margining", "amount": "1"}
    assert "no cross-margining" in house.refused("defaulter_resources.record", **receipt)


def test_off_the_market_loss_goes_to_its_counterparty_outside_the_rounds(house):
    house.send("off_market_loss.report", **A, counterparty="D", amount=millions(40))
    assert charged(house, off_the_market=True, round=None) == in_millions(D=40)
    assert charged(lose(house, "A", 114), round=1) == in_millions(C=75, D=25)
    assert "its own counterparty" in house.refused("off_market_loss.report", **A, counterparty="A", amount="1")
    assert "no exception" in house.refused(
        "off_market_loss.report", **A, counterparty="D", amount="1", margin_calls_met=True
    )


def test_at_nscc_it_takes_the_ordinary_waterfall_if_margin_calls_were_met():
    house = default(nscc({"A": 1, "C": 30, "D": 10}, capital=4), "A")
    report = {"event": "A", "division": "NSCC", "counterparty": "D", "amount": millions(10)}
    assert charged(house.send("off_market_loss.report", **report, margin_calls_met=True)) == in_millions(C=6, D=2)


def test_joint_accounts_charge_passes_to_its_members_by_their_instructions(house):
    for member, kind in [("J", "ccit_joint_account"), ("P", "ccit"), ("Q", "ccit")]:
        house.send("member.admit", member=member, division="GSD", kind=kind)
    report = {
        "event": "A",
        "losses": {"GSD": millions(34)},
        "counterparty_losses": {"GSD": in_millions(C=24, J=12, Q=4)},
    }
    assert "no allocation instructions" in house.refused("loss.report", **report)
    assert "C is not a CCIT member" in house.refused(
        "joint_account.instruct", account="J", division="GSD", shares={"C": "1"}
    )
    house.send("joint_account.instruct", account="J", division="GSD", shares={"P": "62.5", "Q": "37.5"})
    # Tier Two has 16/40 of 20 million: 6 for the account, and 2 for Q's own trades.
    assert charged(house.send("loss.report", **report), tier=2) == in_millions(P="3.75", Q="4.25")


def test_what_is_unrepaid_at_the_close_of_the_thirtieth_day_enters_the_waterfall_by_itself(house):
    house.send("clearing_fund.use", use="u1", **A, amount=millions(50)).advance("2019-04-03")
    assert not charged(house.send("clearing_fund.repay", use="u1", amount=millions(16)))
    house.advance("2019-04-30")
    assert charged(house, issued_on="2019-04-03", due_on="2019-04-05") == in_millions(C=15, D=5)
    assert [notice["issued_on"] for notice in house.notices("payment.overdue")] == ["2019-04-08"] * 2
    assert "recovery.record" in house.refused("clearing_fund.repay", use="u1", amount="1")


def test_thirtieth_day_on_a_weekend_gives_way_to_the_next_business_day(house):
    house.advance("2019-03-07").send("clearing_fund.use", use="u1", **A, amount=millions(18)).advance("2019-04-09")
    assert charged(house, issued_on="2019-04-08") == in_millions(C=3, D=1)


def test_lapsed_use_is_held_until_its_roster_can_be_drawn_up(house):
    house.send("member.admit", member="N", division="GSD", since="2019-03-01")
    house.send("clearing_fund.use", use="u1", **A, amount=millions(18)).advance("2019-04-10")
    [held] = house.notices("loss.held")
    assert "N from 2019-03-01" in held["reason"]
    house.send(
        "deposits.record", division="GSD", rows=[{"member": "N", "date": "2019-03-01", "required": millions(100)}]
    )
    assert charged(house.advance("2019-04-11")) == in_millions(C="1.5", D="0.5", N=2)


def test_no_more_is_used_than_the_fund_has_or_repaid_than_was_used(house):
    house.send("clearing_fund.use", use="u1", **A, amount=millions(100))
    assert "$10,000,000.00 free" in house.refused("clearing_fund.use", use="u2", **A, amount=millions(11))
    assert "already a use" in house.refused("clearing_fund.use", use="u1", **A, amount="1")
    assert "is unrepaid" in house.refused("clearing_fund.repay", use="u1", amount=millions(101))
