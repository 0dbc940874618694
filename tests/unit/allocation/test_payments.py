"""Payments, overdue notices, recoveries and calendar amendments."""

import pytest

from tests.support.crises import charged, default, gsd, in_millions, lose, withdraw
from tests.support.house import House, millions


@pytest.fixture
def house():
    """C owes 4 million by March 6 on LA-000001, and 2 million by March 7 on LA-000002."""
    return lose(default(gsd({"A": 1, "C": 100}, capital=4), "A", 6).advance("2019-03-05"), "A", 2)


def pay(house, amount, **fields):
    house.send("payment.record", member="C", division="GSD", amount=millions(amount), **fields)
    return house.notices("payment.received")[-1]


def overdue(house):
    return [(n["notice"], n["amount"], n["issued_on"]) for n in house.advance("2019-04-30").notices("payment.overdue")]


def test_payment_goes_to_the_oldest_notice_and_the_rest_is_overdue_once(house):
    assert pay(house, 5)["outstanding"] == millions(1)
    assert overdue(house) == [("LA-000002", millions(1), "2019-03-08")]


def test_payment_goes_first_to_the_notice_it_names(house):
    pay(house, 3, notice="LA-000002")
    assert overdue(house) == [("LA-000001", millions(3), "2019-03-07")]
    assert "not a Loss Allocation Notice to A" in house.refused(
        "payment.record", member="A", division="GSD", amount="1", notice="LA-000001"
    )


def test_overpayment_stands_as_a_credit_against_the_next_notice(house):
    assert (pay(house, 9)["credit"], pay(house, 1)["outstanding"]) == (millions(3), "0.00")
    latest = lose(house, "A", 5).notices("loss_allocation.notice")[-1]
    assert (latest["amount"], latest["credit_applied"]) == (millions(5), millions(4))
    assert overdue(house) == [("LA-000003", millions(1), "2019-03-08")]


def test_nscc_payment_due_on_a_bank_holiday_moves_to_the_next_day():
    house = House("nscc", "2019-11-07").admit("NSCC", {"A": 1, "C": 1})
    default(house.send("capital.record", quarter_end="2019-09-30", amount="0"), "A", 1, "NSCC")
    assert charged(house, due_on="2019-11-12", withdrawal_deadline="2019-11-14") == in_millions(C=1)


def test_recovery_goes_back_in_proportion_and_no_further_than_the_charges(house):
    house.send("recovery.record", event="A", division="GSD", amount=millions(4))
    assert house.amounts("recovery.credited") == {None: millions(1), "C": millions(3)}
    assert "more than the $4,000,000.00" in house.refused(
        "recovery.record", event="A", division="GSD", amount="4000000.01"
    )
    assert "no event A in MBSD" in house.refused("recovery.record", event="A", division="MBSD", amount="1")


def test_recoveries_of_a_cent_at_a_time_repay_each_its_own_charge():
    house = default(gsd({"A": 1, "C": 1, "D": 2}), "A").send("loss.report", event="A", losses={"GSD": "0.06"})
    for _ in range(6):
        house.send("recovery.record", event="A", division="GSD", amount="0.01")
    assert house.amounts("recovery.credited") == {"C": "0.02", "D": "0.04"}


def test_closing_a_day_moves_every_deadline_after_it(house):
    house.send("calendar.amend", day="2019-03-07", open=False, reason="storm")
    assert [(n["notice"], n["due_on"]) for n in house.notices("payment.due_date_extended")] == [
        ("LA-000002", "2019-03-08")
    ]
    assert house.notices("event_period.extended", last_day="2019-03-18")
    assert withdraw(house.advance("2019-03-12"), "C").notices("withdrawal.recorded", round=1)
    assert [day for *_, day in overdue(house)] == ["2019-03-08", "2019-03-11"]


def test_opening_a_day_brings_no_noticed_deadline_forward(house):
    house.send("calendar.amend", day="2019-03-09", open=True, reason="backlog")
    assert charged(lose(house.advance("2019-03-07"), "A", 1), due_on="2019-03-09", withdrawal_deadline="2019-03-11")
    assert "only a future day" in house.refused("calendar.amend", day="2019-03-06", open=False, reason="late")
    assert "already closed" in house.refused("calendar.amend", day="2019-03-10", open=False, reason="Sunday")
