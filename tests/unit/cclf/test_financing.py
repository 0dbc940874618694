import json

import pytest

from tests.support.facility import Facility, bn, delivery, sized


def defaulted():
    """E has defaulted. A has room for 10, B for 7.5, C for 5 and D for 1.25."""
    return sized().advance("2017-02-06").default("E")


def declaring(*deliveries, event="e", rate="0.018"):
    return {"event": event, "pricing_rate": rate, "obligations": list(deliveries)}


def instructions(house, member):
    notice = house.notices("cclf.financing_amount", member=member)[-1]
    return notice["amount"], [(each["security"], each["deliver"], each["suppress"]) for each in notice["securities"]]


def test_notices_come_in_the_order_of_the_rule():
    played = defaulted().attempt("cclf.declare_event", **declaring(delivery("D", 30)))

    kinds = list(dict.fromkeys(json.loads(notice)["type"].removeprefix("cclf.") for notice in played.notices))

    assert kinds == ["event_declared", "financing_amount", "remaining_financing", "transaction_opened", "shortfall"]


def test_member_within_its_limit_finances_its_own_deliveries_and_suppresses_them():
    house = defaulted().declare("e", delivery("C", 2), delivery("C", 1, "M1", "mbs"), delivery("C", 2))

    assert house.repos() == [("C", "T1", bn(4)), ("C", "M1", bn(1))]
    assert instructions(house, "C") == (bn(5), [("T1", "0.00", bn(4)), ("M1", "0.00", bn(1))])
    assert not house.notices("cclf.remaining_financing") + house.notices("cclf.shortfall")


def test_remaining_amount_goes_by_the_room_left_after_every_members_own_deliveries():
    house = defaulted().declare("e", delivery("D", 10), delivery("A", 6, "T2"))

    assert house.repos() == [("D", "T1", bn(1.25)), ("A", "T2", bn(6)), ("B", "T1", bn(7.5)), ("C", "T1", bn(1.25))]
    assert instructions(house, "D") == (bn(10), [("T1", bn(8.75), bn(1.25))])
    assert house.table("cclf.remaining_financing", "member", "amount", "available") == [
        ("A", bn(8.75), bn(4)),
        ("B", bn(8.75), bn(7.5)),
        ("C", bn(8.75), bn(5)),
    ]


def test_member_with_most_room_is_taken_to_its_limit_before_the_next():
    house = defaulted().declare("e", delivery("D", 9.25), delivery("D", 3, "T2"))

    assert house.repos()[1:] == [("A", "T1", bn(8)), ("A", "T2", bn(2)), ("B", "T2", bn(1))]


def test_equal_room_goes_to_the_lower_id_and_one_repo_covers_a_member_and_security():
    house = defaulted().declare("e", delivery("B", 2.5), delivery("A", 6), delivery("D", 2.25))

    assert house.repos() == [("B", "T1", bn(3.5)), ("A", "T1", bn(6)), ("D", "T1", bn(1.25))]


@pytest.mark.parametrize(("kind", "day"), [("treasury", "2017-03-08"), ("agency", "2017-03-08"), ("mbs", "2017-04-07")])
def test_termination_date_is_30_calendar_days_out_or_60_for_mortgages(kind, day):
    house = defaulted().declare("e", delivery("A", 1, "X", kind))

    assert house.table("cclf.transaction_opened", "termination_date") == [(day,)]


def test_room_counts_the_repos_of_every_event_and_defaulters_are_left_out():
    house = defaulted().declare("e", delivery("A", 9), delivery("C", 1)).default("B")

    house.declare("b", delivery("A", 8, "T2"))

    assert house.repos(event="b") == [("A", "T2", bn(1)), ("C", "T2", bn(4)), ("D", "T2", bn(1.25))]
    assert house.table("cclf.shortfall", "amount") == [(bn(1.75),)]
    assert instructions(house, "A") == (bn(8), [("T2", bn(5.25), bn(2.75))])


def test_deliveries_of_members_with_no_amount_are_financed_by_the_others():
    house = defaulted().join("S", tier=2).join("N")

    house.declare("e", delivery("S", 1), delivery("N", 2))

    assert house.repos() == [("A", "T1", bn(3))]


def test_member_that_has_left_lends_nothing_but_a_default_in_mbsd_alone_excuses_nobody():
    house = (
        defaulted().join("B", division="MBSD").send("member.cease_to_act", event="m", member="B", divisions=["MBSD"])
    )
    house.send("member.give_termination_notice", member="A", division="GSD", termination_date="2017-02-07")
    house.send("member.accept_termination", member="A", division="GSD").advance("2017-02-07")

    assert "not a default in GSD" in house.refused("cclf.declare_event", **declaring(delivery("D", 1), event="m"))
    assert house.declare("e", delivery("D", 2.25)).repos()[1:] == [("B", "T1", bn(1))]


def test_other_liquid_resources_are_used_first_and_only_once():
    house = defaulted().send("cclf.record_liquid_resources", clearing_fund_cash=bn(1), bank_loans=bn(2))

    assert "cover the $3,000,000,000.00" in house.refused("cclf.declare_event", **declaring(delivery("A", 3)))
    house.declare("e", delivery("B", 2), delivery("A", 5)).default("D").declare("d", delivery("C", 1))

    assert house.repos() == [("A", "T1", bn(4)), ("C", "T1", bn(1))]
    assert instructions(house, "B") == ("0.00", [("T1", bn(2), "0.00")])
    assert instructions(house, "A") == (bn(4), [("T1", bn(1), bn(4))])
    assert house.table("cclf.resources_applied", "amount", "remaining") == [(bn(3), "0.00")]


def test_event_takes_more_obligations_with_no_second_important_notice():
    house = defaulted().declare("e", delivery("A", 24)).declare("e", delivery("B", 1, "T2"))

    assert len(house.notices("cclf.event_declared")) == 1
    assert house.table("cclf.shortfall", "amount", "unfinanced") == [(bn(0.25), bn(0.25)), (bn(1), bn(1.25))]


def test_further_draw_places_a_shortfall_in_the_room_that_a_repurchase_freed():
    house = defaulted().declare("e", delivery("A", 23.75), delivery("A", 4, "M1", "mbs")).advance("2017-02-08")

    assert "no member has room" in house.refused("cclf.draw", event="e")
    house.send("cclf.repurchase", transaction="CCLF-2", amount=bn(3)).send("cclf.draw", event="e")

    assert house.table("cclf.transaction_opened", "member", "amount", "pricing_rate", "termination_date")[-1:] == [
        ("B", bn(3), "0.018", "2017-04-09")
    ]
    assert house.table("cclf.shortfall", "amount") == [(bn(4),), (bn(1),)]

    house.send("cclf.record_liquid_resources", bank_loans=bn(5)).send("cclf.draw", event="e")

    assert house.table("cclf.resources_applied", "amount", "remaining") == [(bn(1), bn(4))]
    assert "no Remaining Financing Amount" in house.refused("cclf.draw", event="e")


def test_member_whose_amount_falls_below_its_open_repos_lends_no_more():
    house = defaulted().advance("2017-06-30").declare("e", delivery("A", 10))
    house.record(*({"member": member, "receive": bn(2), "deliver": bn(2)} for member in "ABCD"))
    house.size("2017-07-03", look_back_start="2017-01-01", look_back_end="2017-06-30").advance("2017-07-03")

    assert house.declare("e", delivery("A", 1, "T2")).repos(security="T2") == [("B", "T2", bn(1))]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (declaring(delivery("A", 1), event="x"), "there is no default x"),
        (declaring(delivery("A", 1), event="fraud"), "fraud is not a default in GSD"),
        (declaring(delivery("A", 1), delivery("X", 1)), "X is not a member of GSD"),
        (declaring(delivery("E", 1)), "E is the defaulter"),
        (declaring(delivery("A", 1), delivery("B", 1, "T1", "mbs")), "T1 is given as both treasury and mbs"),
        (declaring(delivery("A", 1), rate="2.25"), "write a rate as a fraction"),
    ],
)
def test_bad_declaration_is_refused(command, cause):
    house = defaulted().send("non_default_loss.declare", event="fraud", divisions=["GSD"])

    assert cause in house.refused("cclf.declare_event", **command)


def test_nothing_is_drawn_without_a_sizing_or_a_declaration():
    house = Facility("AE").default("E")

    assert "no CCLF sizing is in effect" in house.refused("cclf.declare_event", **declaring(delivery("A", 1)))
    assert "no CCLF Event has been declared" in house.refused("cclf.draw", event="e")
