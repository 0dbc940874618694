"""At 1.8%, actual/360, a billion dollars earns $50,000 a day."""

import pytest

from tests.support.facility import bn, delivery, sized


def financed(rate="0.018"):
    """On Monday 6 February: CCLF-1 is C's 5 of T1, CCLF-2 is B's 2 of M1, and CCLF-3 is A's 3 of T1."""
    house = sized().advance("2017-02-06").default("E")
    return house.declare("e", delivery("C", 8), delivery("B", 2, "M1", "mbs"), rate=rate)


def repurchases(house):
    return house.table("cclf.repurchased", "issued_on", "transaction", "amount", "price_differential", "outstanding")


def available(house, member):
    return house.notices("cclf.funding_report", member=member)[-1]["available"]


def test_repos_end_in_the_order_of_the_liquidating_trades_on_their_settlement_date():
    house = financed().advance("2017-02-10")

    house.send("cclf.liquidate", event="e", security="M1", settles_on="2017-02-13")
    house.send("cclf.liquidate", event="e", security="T1", amount=bn(6), settles_on="2017-02-13")

    assert house.table("cclf.repurchase_due", "member", "repurchase_date", "repurchase_price") == [
        ("B", "2017-02-13", "2000700000.00"),
        ("C", "2017-02-13", "5001750000.00"),
        ("A", "2017-02-13", "1000350000.00"),
    ]
    assert not repurchases(house)
    assert repurchases(house.advance("2017-02-14")) == [
        ("2017-02-13", "CCLF-2", bn(2), "700000.00", "0.00"),
        ("2017-02-13", "CCLF-1", bn(5), "1750000.00", "0.00"),
        ("2017-02-13", "CCLF-3", bn(1), "350000.00", bn(2)),
    ]


def test_room_is_freed_when_the_repurchase_settles_and_not_before():
    house = financed().send("cclf.repurchase", transaction="CCLF-1", amount=bn(2), settles_on="2017-02-08")

    assert available(house.advance("2017-02-07"), "C") == "0.00"
    assert available(house.advance("2017-02-08"), "C") == bn(2)


def test_each_part_earns_the_price_differential_from_the_purchase_date():
    house = financed().advance("2017-02-07").send("cclf.repurchase", transaction="CCLF-1", amount=bn(1))

    house.advance("2017-02-16").send("cclf.repurchase", transaction="CCLF-1")

    assert repurchases(house) == [
        ("2017-02-07", "CCLF-1", bn(1), "50000.00", bn(4)),
        ("2017-02-16", "CCLF-1", bn(4), "2000000.00", "0.00"),
    ]
    assert "has ended" in house.refused("cclf.repurchase", transaction="CCLF-1")


@pytest.mark.parametrize(("rate", "differential"), [("0.018", "0.01"), ("0.0179", "0.00"), ("-0.018", "-0.01")])
def test_price_differential_rounds_half_up(rate, differential):
    house = financed(rate).advance("2017-02-07").send("cclf.repurchase", transaction="CCLF-1", amount="100.00")

    assert house.table("cclf.repurchased", "price_differential") == [(differential,)]


def test_repurchase_falls_only_on_a_business_day():
    house = financed().advance("2017-02-11").send("cclf.repurchase", transaction="CCLF-2")

    house.send("calendar.amend", day="2017-02-13", open=False, reason="storm").advance("2017-02-15")

    assert repurchases(house) == [("2017-02-14", "CCLF-2", bn(2), "800000.00", "0.00")]


@pytest.mark.parametrize(
    ("type", "fields", "cause"),
    [
        ("cclf.repurchase", {"transaction": "CCLF-1", "amount": "1000000000.01"}, "more than the $1,000,000,000.00"),
        ("cclf.repurchase", {"transaction": "CCLF-9"}, "no CCLF Transaction CCLF-9"),
        ("cclf.repurchase", {"transaction": "CCLF-1", "settles_on": "2017-02-03"}, "has passed"),
        ("cclf.repurchase", {"transaction": "CCLF-1", "settles_on": "2017-02-20"}, "not a Business Day"),
        ("cclf.liquidate", {"event": "e", "security": "T1", "amount": bn(5)}, "more than the $4,000,000,000.00"),
        ("cclf.liquidate", {"event": "e", "security": "T9"}, "nothing is open"),
        ("cclf.liquidate", {"event": "x", "security": "T1"}, "no CCLF Event has been declared for x"),
        ("cclf.close_out", {"transaction": "CCLF-1", "securities_value": "1"}, "runs to 2017-03-08"),
    ],
)
def test_bad_ending_is_refused(type, fields, cause):
    house = financed().send("cclf.repurchase", transaction="CCLF-1", amount=bn(4), settles_on="2017-02-08")

    assert cause in house.refused(type, **fields)


def test_open_repo_has_one_warning_and_one_notice_at_the_end_of_its_termination_date():
    house = financed().send("cclf.repurchase", transaction="CCLF-3", settles_on="2017-03-08")

    assert not house.advance("2017-03-08").notices("cclf.transaction_expired")
    house.advance("2017-04-20")

    assert house.table("cclf.termination_approaching", "issued_on", "transaction") == [
        ("2017-03-01", "CCLF-1"),
        ("2017-03-31", "CCLF-2"),
    ]
    assert house.table("cclf.transaction_expired", "issued_on", "transaction", "price_differential") == [
        ("2017-03-08", "CCLF-1", "7500000.00"),
        ("2017-04-07", "CCLF-2", "6000000.00"),
    ]


def test_expired_repo_counts_against_the_limit_until_it_is_closed_out():
    house = financed().advance("2017-03-10")
    assert available(house, "C") == "0.00"

    house.send("cclf.close_out", transaction="CCLF-1", securities_value=bn(4.9)).advance("2017-03-13")

    assert house.table("cclf.closed_out", "price_differential", "due_to_member") == [("8000000.00", "108000000.00")]
    assert available(house, "C") == bn(5)


def test_default_of_a_holder_cancels_its_repurchases_and_takes_its_repos_out_of_later_sales():
    house = financed().send("cclf.repurchase", transaction="CCLF-1", amount=bn(1), settles_on="2017-02-09")

    house.advance("2017-02-08").default("C").send("cclf.liquidate", event="e", security="T1").advance("2017-03-10")
    house.send("cclf.close_out", transaction="CCLF-1", securities_value=bn(5.1))

    assert house.table("cclf.holder_defaulted", "transaction", "amount", "cancelled") == [("CCLF-1", bn(5), bn(1))]
    assert house.table("cclf.repurchased", "transaction") == [("CCLF-3",)]
    assert not house.notices("cclf.transaction_expired")
    [closed] = house.notices("cclf.closed_out", due_to_member="-92000000.00")
    assert "C owes FICC $92,000,000.00" in closed["text"]
