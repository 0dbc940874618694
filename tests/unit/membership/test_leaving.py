"""Trades that void a notice, the return of a deposit, and readmission (GSD Rule 4 §§7-8; NSCC Rule 4 §§6-7)."""

from datetime import date, timedelta

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions, nscc, withdraw
from tests.support.house import millions

E = {"member": "E", "division": "GSD"}


def retire(house, on, division="GSD"):
    house.send("member.give_termination_notice", member="E", division=division, termination_date=on)
    return house.send("member.accept_termination", member="E", division=division)


def test_trade_that_settles_on_the_termination_date_voids_the_notice():
    house = retire(gsd({"A": 1, "E": 10}), "2019-03-08")
    assert not house.send("trade.record", **E, settlement_date="2019-03-07").notices("termination.voided")
    house.send("trade.record", **E, settlement_date="2019-03-08").advance("2019-03-11")
    assert charged(default(house, "A", 1)) == in_millions(E=1)


def test_at_ficc_any_unapproved_trade_voids_a_withdrawal():
    house = withdraw(default(gsd({"A": 1, "C": 10, "E": 10}), "A", 24), "E")
    assert not house.send("trade.record", **E, settlement_date="2019-03-05", approved=True).notices("withdrawal.voided")
    house.send("trade.record", **E, settlement_date="2019-03-05").advance("2019-03-12")
    assert charged(house, round=2) == in_millions(C=2, E=2)


def test_at_nscc_only_a_trade_that_settles_after_the_effective_date_does():
    house = withdraw(default(nscc({"A": 1, "E": 10}), "A", 1, "NSCC"), "E", "2019-03-20", "NSCC")
    trade = {"member": "E", "division": "NSCC"}
    assert not house.send("trade.record", **trade, settlement_date="2019-03-20").notices("withdrawal.voided")
    assert house.send("trade.record", **trade, settlement_date="2019-03-21").notices("withdrawal.voided")


def test_deposit_goes_back_only_once_every_obligation_is_met():
    house = default(collateral(gsd({"A": 1, "E": 10}), "E", cash=7, letters_of_credit=3), "A", 2)
    assert "has not left" in house.refused("member.confirm_settled", **E)
    assert "still owes $2,000,000.00" in retire(house, "2019-03-04").refused("member.confirm_settled", **E)
    assert "can still charge" in house.send("payment.record", **E, amount=millions(2)).refused(
        "member.confirm_settled", **E
    )
    assert "confirm_settled first" in house.advance("2019-03-21").refused("deposit.return", **E)
    [scheduled] = house.send("member.confirm_settled", **E).notices("deposit.return_scheduled")
    assert scheduled["return_by"] == {"cash": "2019-04-20", "letters_of_credit": "2019-06-19"}
    # April 20 is the Saturday after Good Friday.
    assert house.advance("2019-04-18").notices("deposit.return_due", issued_on="2019-04-18", amount=millions(7))
    assert house.send("deposit.return", **E, form="cash").amounts("deposit.returned") == in_millions(E=7)
    assert house.send("deposit.return", **E).amounts("deposit.returned") == in_millions(E=10)


def test_nscc_may_keep_a_deposit_two_years_for_a_dtc_sponsored_account():
    house = retire(collateral(nscc({"E": 10}), "E", "NSCC", securities=10), "2019-03-04", "NSCC")
    house.send("member.confirm_settled", member="E", division="NSCC", dtc_sponsored_account=True)
    assert house.notices("deposit.return_scheduled", return_by={"securities": "2021-03-04"})


@pytest.fixture
def withdrawn():
    """E has a quarter of the deposits, and escapes a second round of 36 million. It is now 30 days on."""
    house = withdraw(default(gsd({"A": 1, "C": 300, "E": 100}), "A", 436), "E")
    return house.send("payment.record", **E, amount=millions(100)).advance("2019-04-03")


def record_rates(house):
    """2% for the first 14 days and 3.5% for the last 16, on weekdays alone."""
    days = [day for n in range(30) if (day := date(2019, 3, 4) + timedelta(n)).weekday() < 5]
    return house.send(
        "rates.record", rows=[{"date": str(d), "rate": "2" if d < date(2019, 3, 18) else "3.5"} for d in days]
    )


def test_readmission_costs_what_the_cap_spared_with_interest_at_federal_funds_plus_one(withdrawn):
    assert "no federal funds rate for 2019-03-04" in withdrawn.refused("readmission.quote", **E)
    [quote] = record_rates(withdrawn).send("readmission.quote", **E).notices("readmission.amount")
    # 9,000,000 * (14 * 3% + 16 * 4.5%) / 360
    assert (quote["spared"], quote["interest"]) == (millions(9), "28500.00")
    assert "must pay $9,028,500.00" in withdrawn.refused("member.readmit", **E, amount=millions(9))
    assert "member.readmit" in withdrawn.refused("member.admit", **E)


def test_readmitted_member_shares_new_periods_with_a_new_cap(withdrawn):
    record_rates(withdrawn).send("member.readmit", **E, amount="9028500.00").advance("2019-04-04")
    withdrawn.send("capital.record", quarter_end="2019-03-31", amount="0")
    assert charged(default(withdrawn, "C", 60), event_period="2019-04-04") == in_millions(E=60)
    withdrawn.send("loss.report", event="A", losses={"GSD": millions(8)})
    assert charged(withdrawn, event_period="2019-03-04", issued_on="2019-04-04") == in_millions(C=6, E=2)


def test_nscc_readmits_without_payment():
    house = withdraw(default(nscc({"A": 1, "C": 10, "E": 10}), "A", 24, "NSCC"), "E", "2019-03-20", "NSCC")
    house.send("payment.record", member="E", division="NSCC", amount=millions(10)).advance("2019-04-01")
    assert house.send("member.readmit", member="E", division="NSCC").notices(
        "readmission.amount", amount="0.00", paid=True
    )
