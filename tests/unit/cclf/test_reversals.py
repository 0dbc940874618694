"""A mistake that is put right costs what it would have cost had it never been made."""

from decimal import Decimal

import pytest

from backstop_cclf.queries import event_totals
from tests.support.facility import bn, delivery, sized

WHY = {"reason": "Mistyped"}


def financed():
    """On Monday 6 February, at $50,000 a day for each billion: CCLF-1 is C's 5 of T1, and CCLF-2 is A's 3."""
    return sized().advance("2017-02-06").default("E").declare("e", delivery("C", 8))


def earned(house):
    def summed(type):
        return sum(Decimal(amount) for (amount,) in house.table(type, "price_differential"))

    return summed("cclf.repurchased") + summed("cclf.closed_out") - summed("cclf.ending_reversed")


def totals(house):
    [event] = event_totals(house.state("cclf"))
    return [amount / 10**11 for amount in event[3:]]


def test_sale_that_has_not_settled_is_cancelled_and_recorded_again():
    house = financed().send("cclf.liquidate", event="e", security="T1", settles_on="2017-03-07")

    house.send("cclf.cancel_repurchase", event="e", security="T1", **WHY)
    house.send("cclf.liquidate", event="e", security="T1", settles_on="2017-02-07").advance("2017-03-10")

    assert house.table("cclf.repurchase_cancelled", "transaction", "amount") == [("CCLF-1", bn(5)), ("CCLF-2", bn(3))]
    assert earned(house) == 8 * 50_000


def test_one_days_repurchase_is_cancelled_and_the_other_stands():
    house = financed()
    for amount, day in (1, "2017-02-07"), (2, "2017-02-08"):
        house.send("cclf.repurchase", transaction="CCLF-1", amount=bn(amount), settles_on=day)

    house.send("cclf.cancel_repurchase", transaction="CCLF-1", settles_on="2017-02-07", **WHY).advance("2017-02-09")

    assert house.table("cclf.repurchased", "amount", "outstanding") == [(bn(2), bn(3))]


def test_repurchase_that_has_settled_is_reinstated_on_its_first_terms():
    house = financed().advance("2017-02-08").send("cclf.repurchase", transaction="CCLF-1", amount=bn(2))

    house.advance("2017-02-09").send("cclf.reinstate", transaction="CCLF-1", **WHY)

    terms = "transaction", "member", "amount", "purchase_date", "termination_date"
    assert house.table("cclf.transaction_opened", *terms, reinstates="CCLF-1") == [
        ("CCLF-3", "C", bn(2), "2017-02-06", "2017-03-08")
    ]
    assert totals(house) == [0, 8, 8, 0]
    assert "no settled repurchase" in house.refused("cclf.reinstate", transaction="CCLF-1", **WHY)
    assert earned(house.advance("2017-02-16").send("cclf.liquidate", event="e", security="T1")) == 8 * 10 * 50_000


@pytest.mark.parametrize("holder_defaults", [False, True])
def test_close_out_at_a_wrong_value_is_reinstated_and_closed_out_again(holder_defaults):
    house = (financed().default("C") if holder_defaults else financed()).advance("2017-03-10")

    house.send("cclf.close_out", transaction="CCLF-1", securities_value=bn(0.49))
    house.send("cclf.reinstate", transaction="CCLF-1", **WHY)
    house.send("cclf.close_out", transaction="CCLF-3", securities_value=bn(4.9))

    assert house.notices("cclf.closed_out")[-1]["due_to_member"] == "108000000.00"
    assert earned(house) == 5 * 32 * 50_000


def test_nothing_is_reinstated_past_a_members_limit():
    house = financed().send("cclf.repurchase", transaction="CCLF-1").declare("e", delivery("C", 1))

    assert "room for $4,000,000,000.00" in house.refused("cclf.reinstate", transaction="CCLF-1", **WHY)
    house.send("cclf.reverse_draw", event="e", **WHY).send("cclf.reinstate", transaction="CCLF-1", **WHY)

    assert totals(house) == [0, 8, 8, 0]


def test_mistyped_draw_is_reversed_and_made_again_from_its_own_day():
    house = sized().advance("2017-02-06").default("E").send("cclf.record_liquid_resources", bank_loans=bn(1))
    house.declare("e", delivery("C", 90), rate="0.18").advance("2017-02-08")
    again = {"event": "e", "pricing_rate": "0.018", "obligations": [delivery("C", 9)]}

    house.send("cclf.reverse_draw", event="e", **WHY)
    assert totals(house) == [0, 0, 0, 0]
    assert "from 2017-02-06" in house.refused("cclf.declare_event", **again, purchase_date="2017-02-03")
    house.send("cclf.declare_event", **again, purchase_date="2017-02-06")

    assert house.table("cclf.instructions_withdrawn", "member") == [("A",), ("B",), ("C",), ("D",)]
    assert house.repos()[-2:] == [("C", "T1", bn(5)), ("A", "T1", bn(3))]
    assert totals(house) == [1, 8, 8, 0]
    assert earned(house.send("cclf.liquidate", event="e", security="T1")) == 8 * 2 * 50_000


def test_reversal_brings_back_the_shortfall_but_no_resources_that_were_recorded_afresh():
    house = financed().declare("e", delivery("A", 20)).send("cclf.record_liquid_resources", bank_loans=bn(30))
    house.send("cclf.draw", event="e").send("cclf.record_liquid_resources", bank_loans=bn(3))

    house.send("cclf.reverse_draw", event="e", **WHY)

    assert house.table("cclf.draw_reversed", "restored", "unfinanced") == [("0.00", bn(28 - 23.75))]


@pytest.mark.parametrize(
    ("type", "fields", "cause"),
    [
        ("cclf.reverse_draw", {"event": "e"}, "undo that first, with cclf.cancel_repurchase"),
        ("cclf.reverse_draw", {"event": "x"}, "no CCLF Event"),
        ("cclf.cancel_repurchase", {"transaction": "CCLF-2"}, "cclf.reinstate undoes one that has settled"),
        ("cclf.cancel_repurchase", {"transaction": "CCLF-1", "settles_on": "2017-02-09"}, "noticed for 2017-02-08"),
        ("cclf.cancel_repurchase", {"event": "e", "security": "T1"}, "no repurchase of T1 on a Liquidating Trade"),
        ("cclf.cancel_repurchase", {"transaction": "CCLF-1", "event": "e"}, "give either"),
        ("cclf.reinstate", {"transaction": "CCLF-9"}, "no CCLF Transaction CCLF-9"),
    ],
)
def test_bad_correction_is_refused(type, fields, cause):
    house = financed().send("cclf.repurchase", transaction="CCLF-1", settles_on="2017-02-08")

    assert cause in house.refused(type, **fields, **WHY)
