"""A repo's dates and face amount. At 1.8%, actual/360, a billion dollars earns $50,000 a day."""

import pytest

from backstop.contracts.events.cclf_financing import TransactionOpened
from backstop.runtime.decider import Decider
from backstop_cclf.events import DrawEnded
from backstop_cclf.queries import differential_to_date
from backstop_cclf.service import service
from tests.support.facility import bn, delivery, sized


def defaulted(day="2017-02-06"):
    return sized().advance(day).default("E")


def faces(house, member):
    securities = house.notices("cclf.financing_amount", member=member)[-1]["securities"]
    return [(each["face_amount"], each["deliver_face"], each["suppress_face"]) for each in securities]


@pytest.mark.parametrize("day", ["2017-02-18", "2017-02-20"])
def test_repo_declared_on_a_weekend_or_holiday_runs_from_the_next_business_day(day):
    house = defaulted(day).declare("e", delivery("C", 2))
    state = house.state("cclf")

    assert differential_to_date(state, state.repos["CCLF-1"]) == 0
    house.advance("2017-02-22").send("cclf.repurchase", transaction="CCLF-1")

    assert house.table("cclf.transaction_opened", "purchase_date", "termination_date") == [("2017-02-21", "2017-03-23")]
    assert house.table("cclf.repurchased", "days", "price_differential") == [(1, "100000.00")]


def test_purchase_date_that_is_then_closed_moves():
    house = defaulted("2017-02-11").declare("e", delivery("C", 2))

    house.send("calendar.amend", day="2017-02-13", open=False, reason="storm").advance("2017-02-15")

    assert house.table("cclf.purchase_postponed", "purchase_date", "termination_date") == [("2017-02-14", "2017-03-16")]
    assert house.send("cclf.repurchase", transaction="CCLF-1").table("cclf.repurchased", "days") == [(1,)]


def test_repo_stored_with_no_purchase_date_or_face_accrues_from_a_business_day():
    house = defaulted("2017-02-11").declare("e", delivery("A", 1))
    stored = Decider(service, house.state("cclf"))
    opened = (
        '{"transaction":"CCLF-2","event":"e","member":"C","security":"T1","security_class":"treasury",'
        '"amount":"2000000000.00","pricing_rate":"0.018","termination_date":"2017-03-13"}'
    )
    ended = '{"event":"e","pricing_rate":"0.018","unfinanced":[["B","T1","treasury","5.00"]]}'

    stored.evolve(TransactionOpened.model_validate_json(opened))
    stored.evolve(DrawEnded.model_validate_json(ended))
    house.advance("2017-02-14").send("cclf.repurchase", transaction="CCLF-2").send("cclf.draw", event="e")

    assert house.table("cclf.repurchased", "price_differential", "face_amount") == [("100000.00", None)]
    assert house.repos()[-1] == ("A", "T1", "5.00")


@pytest.mark.parametrize("day", ["2017-03-09", "2018-02-07"])
def test_repurchase_after_the_termination_date_is_refused(day):
    house = defaulted().declare("e", delivery("C", 2))

    cause = "after the termination date of CCLF-1, 2017-03-08"
    assert cause in house.refused("cclf.repurchase", transaction="CCLF-1", settles_on=day)
    assert cause in house.refused("cclf.liquidate", event="e", security="T1", settles_on=day)


def test_expired_repo_can_be_repaid_only_at_once():
    house = defaulted().declare("e", delivery("C", 2)).advance("2017-03-09")

    assert "repay it on 2017-03-09" in house.refused("cclf.repurchase", transaction="CCLF-1", settles_on="2017-03-10")
    assert house.send("cclf.repurchase", transaction="CCLF-1").table("cclf.repurchased", "days") == [(31,)]


def test_face_amount_follows_the_cash_through_instructions_repos_and_repurchases():
    house = defaulted().send("cclf.record_liquid_resources", bank_loans=bn(1))

    house.declare("e", delivery("C", 8, face=10)).send("cclf.liquidate", event="e", security="T1", amount=bn(6))

    # The price is 80. Other resources pay 1, C finances 5 itself, and A the other 2.
    assert faces(house, "C") == [(bn(10), bn(3.75), bn(6.25))]
    assert "deliver $3,000,000,000.00 ($3,750,000,000.00 face)" in house.notices("cclf.financing_amount")[0]["text"]
    assert house.table("cclf.transaction_opened", "face_amount") == [(bn(6.25),), (bn(2.5),)]
    assert house.table("cclf.repurchase_due", "face_amount") == [(bn(6.25),), (bn(1.25),)]


def test_no_cent_of_face_is_lost_to_rounding():
    house = defaulted().declare("e", delivery("A", 3, face=1))

    for amount in bn(1), bn(1), None:
        house.send("cclf.repurchase", transaction="CCLF-1", amount=amount, settles_on="2017-02-07")

    thirds = [("333333333.33",), ("333333333.34",), ("333333333.33",)]
    assert house.advance("2017-02-07").table("cclf.repurchased", "face_amount") == thirds


def test_shortfall_keeps_its_face_for_the_next_draw():
    house = defaulted().declare("e", delivery("A", 25, face=50)).send("cclf.record_liquid_resources", bank_loans=bn(9))

    assert faces(house.send("cclf.draw", event="e"), "A") == [(bn(2.5), bn(2.5), "0.00")]


def test_face_amount_is_given_for_all_of_a_security_or_none():
    owed = [delivery("A", 1, face=1), delivery("B", 1)]

    assert "for all, or for none" in defaulted().refused(
        "cclf.declare_event", event="e", pricing_rate="0", obligations=owed
    )
