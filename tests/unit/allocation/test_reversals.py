"""Reversing a payment, and refunding a credit."""

import pytest

from tests.support.crises import default, gsd, in_millions, lose, pay, revise
from tests.support.house import millions

C = {"member": "C", "division": "GSD"}
WHY = {"reason": "returned"}


@pytest.fixture
def house():
    """C owes 4 million by March 6 on LA-000001, and 2 million by March 7 on LA-000002."""
    house = gsd({"A": 1, "C": 100}, capital=4).send("member.admit", member="S", division="GSD", kind="sponsored")
    return lose(default(house, "A", 6).advance("2019-03-05"), "A", 2)


def reverse(house, **which):
    return house.send("payment.reverse", **C, **which, **WHY).notices("payment.reversed")[-1]


def receipt(house, place=-1):
    return house.notices("payment.received")[place]["number"]


def test_what_it_paid_is_owed_again_on_the_original_dates(house):
    reversal = reverse(
        pay(pay(house, "C", 3, reference="w1"), "C", 2, reference="w2").advance("2019-03-07"), reference="w1"
    )
    assert (reversal["amount"], reversal["outstanding"]) == (millions(3), millions(4))
    assert reversal["notices"] == {"LA-000001": millions(3)}
    assert house.amounts("payment.overdue", due_on="2019-03-06", issued_on="2019-03-07") == in_millions(C=3)


def test_credit_that_it_made_is_taken_back_even_if_it_has_been_used(house):
    reversal = reverse(lose(pay(house, "C", 10, reference="w"), "A", 3), reference="w")
    assert (reversal["outstanding"], reversal["credit"]) == (millions(9), "0.00")
    assert reversal["notices"]["LA-000003"] == millions(3)


def test_another_payments_credit_meets_what_is_reopened(house):
    reversal = reverse(pay(pay(house, "C", 6, reference="w1"), "C", 5), reference="w1")
    assert reversal["notices"] == {"LA-000002": millions(1)}


def test_payment_of_a_notice_since_credited_comes_off_the_credit(house):
    reversal = reverse(revise(pay(house, "C", 6, reference="w"), "A", 3), reference="w")
    assert (reversal["outstanding"], reversal["credit"]) == (millions(1), "0.00")


def test_payment_is_named_by_its_receipt_and_reversed_once(house):
    pay(pay(house, "C", 1), "C", 1)
    assert reverse(house, receipt=receipt(house, 0))["outstanding"] == millions(5)
    assert "already been reversed" in house.refused("payment.reverse", **C, receipt=receipt(house, 0), **WHY)
    assert reverse(house, receipt=receipt(house, 1))["outstanding"] == millions(6)


def test_of_a_payment_keyed_twice_one_is_reversed(house):
    assert reverse(pay(pay(house, "C", 4, reference="w"), "C", 4, reference="w"), reference="w")[
        "outstanding"
    ] == millions(2)


def test_refunded_credit_must_come_back_before_its_payment_is_reversed(house):
    pay(house, "C", 10, reference="w")
    assert "a credit of $4,000,000.00" in house.refused("credit.refund", **C, amount=millions(5))
    assert house.send("credit.refund", **C, amount=millions(3)).notices("credit.refunded", credit=millions(1))
    assert "$3,000,000.00 of that payment has been refunded" in house.refused(
        "payment.reverse", **C, reference="w", **WHY
    )
    assert reverse(pay(house, "C", 3), reference="w")["outstanding"] == millions(6)


@pytest.mark.parametrize(
    ("which", "cause"),
    [
        ({"reference": "wire-12"}, "did you mean wire-1?"),
        ({"reference": "theirs"}, "it is booked to S in GSD"),
        ({"reference": "gone"}, "already been reversed"),
        ({"reference": "wire-1"}, "2 different payments"),
        ({"receipt": "N-000001"}, "not the number of a payment's receipt"),
        ({"receipt": "N-999999"}, "not the number of a payment's receipt"),
        ({"receipt": "LA-000001"}, "not the number of a payment's receipt"),
        ({"receipt": "N-000008"}, "a payment from S"),
        ({}, "give the payment's reference"),
    ],
)
def test_unknown_payment_is_refused_with_its_cause(house, which, cause):
    assert receipt(pay(house, "S", 1, reference="theirs")) == "N-000008"
    reverse(
        pay(pay(pay(house, "C", 1, reference="wire-1"), "C", 2, reference="wire-1"), "C", 1, reference="gone"),
        reference="gone",
    )
    assert cause in house.refused("payment.reverse", **C, **which, **WHY)
