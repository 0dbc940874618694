"""Who lends, and what happens to the facility when that changes."""

from datetime import date

import pytest

from backstop.contracts.events.membership import LossEventRescinded, MemberAmended
from backstop_cclf.queries import event_totals
from tests.support.facility import CHAIR, SECOND_HALF, Facility, bn, delivery, row, sized

DAILY = SECOND_HALF | {"basis": "daily_monitoring"}


def amended(member, kind="dealer", tier=1, family=None):
    details = {"name": None, "tier": tier, "kind": kind, "family": family, "since": date(2015, 1, 2)}
    return MemberAmended(member=member, division="GSD", reason="Mistyped", **details)


def rescinded(member):
    periods = {"GSD": date(2017, 2, 6)}
    return LossEventRescinded(event=member.lower(), defaulter=member, event_periods=periods, cancelled=[], reason="x")


def changes(house):
    return house.table("cclf.commitments_changed", "lost", "callable_total")


@pytest.mark.parametrize("details", [{"kind": "registered_investment_company"}, {"kind": "bank", "tier": 2}])
def test_netting_member_of_tier_two_shares_and_lends(details):
    house = Facility("ACD").join("B", **details)

    house.record(row("A", 40, 20), row("B", 30, 20), row("C", 20, 20), row("D", 10, 40)).size()

    # 12 x 30/100 + 3 x 20/100, and 40 x 3/9: A passes five floors, B three and C one.
    assert house.totals()["B"] == "17533333333.33"
    assert house.attest("B").default("D").declare("d", delivery("B", 1)).repos() == [("B", "T1", bn(1))]


@pytest.mark.parametrize("kind", ["sponsored", "ccit", "ccit_joint_account"])
def test_member_that_is_no_netting_member_does_not(kind):
    assert Facility("A").join("S", kind=kind).record(row("A", 5), row("S", 5)).size().totals() == {"A": bn(20)}


def test_default_of_a_lender_is_in_the_reports_and_lowers_the_alert():
    house = sized().record(row("B", 16, date="2017-01-04")).default("A").advance("2017-01-05")

    house.record(row("B", 15, date="2017-01-05"), row("C", 15.5, date="2017-01-05"))

    assert changes(house) == [({"A": bn(10)}, bn(15))]
    assert house.table("cclf.funding_report", "aggregate_total", "callable_total", member="B")[-1] == (bn(25), bn(15))
    assert house.table("cclf.facility_exceeded", "family", "excess") == [("B", bn(1)), ("C", bn(0.5))]


def test_open_repos_lower_the_alert():
    house = sized().default("E").declare("e", delivery("A", 20)).record(row("B", 4, date="2017-01-04"))

    assert house.table("cclf.facility_exceeded", "callable_total", "excess") == [(bn(3.75), bn(0.25))]


def test_departure_of_a_lender_is_told_once_on_its_day():
    house = sized().send("member.give_termination_notice", member="C", division="GSD", termination_date="2017-02-07")

    house.send("member.accept_termination", member="C", division="GSD").advance("2017-02-10")

    assert house.table("cclf.commitments_changed", "issued_on", "callable_total") == [("2017-02-07", bn(20))]


def test_survivors_share_the_facility_again_with_approval_and_notice():
    house = sized().advance("2017-02-10").default("A")

    assert "$10,000,000,000.00 needs" in house.refused("cclf.size", **DAILY, effective_on="2017-02-27")
    assert "from 2017-02-27" in house.refused("cclf.size", **DAILY, **CHAIR, effective_on="2017-02-24")
    house.size("2017-02-27", **DAILY, **CHAIR).advance("2017-02-27")

    # 25 in the ratio 7.5 : 5 : 1.25 : 1.25.
    assert house.totals(sizing=2)["B"] == bn(12.5)
    assert "sharing the CCLF of $25,000,000,000.00" in house.notices("cclf.increase")[0]["text"]
    assert house.notices("cclf.funding_report")[-1]["callable_total"] == bn(25)
    assert "can only increase" in house.refused("cclf.size", **DAILY, **CHAIR, effective_on="2017-04-03")


def test_deliveries_of_a_member_that_has_defaulted_are_refused():
    house = sized().default("E").default("B")

    owed = [delivery("A", 1), delivery("B", 1)]

    assert "leave out B" in house.refused("cclf.declare_event", event="e", pricing_rate="0", obligations=owed)


def test_shortfall_of_a_member_that_then_defaults_is_financed_only_if_that_is_rescinded():
    house = sized().default("E").declare("e", delivery("A", 23.75), delivery("D", 3.25), delivery("C", 6)).default("D")
    house.send("cclf.record_liquid_resources", bank_loans=bn(20))

    # Each has financed its own up to its limit, and A's excess came first for the 7.5 of B.
    house.send("cclf.draw", event="e")

    assert house.table("cclf.deliveries_set_aside", "member", "amount") == [("D", bn(2))]
    assert "members that have defaulted" in house.refused("cclf.draw", event="e")
    house.hand(rescinded("D")).send("cclf.draw", event="e")
    assert house.table("cclf.resources_applied", "amount") == [(bn(6.25 + 1),), (bn(2),)]


def test_rescission_ends_the_event_and_frees_its_id():
    house = sized().default("E").declare("e", delivery("A", 30)).send("cclf.liquidate", event="e", security="T1")

    house.hand(rescinded("E"))

    assert house.table("cclf.event_ended", "event", "defaulter") == [("e", "E")]
    assert changes(house)[-1] == ({}, bn(25))
    assert not list(event_totals(house.state("cclf")))
    assert "no CCLF Event" in house.refused("cclf.draw", event="e")
    assert "rescinded" in house.refused("cclf.reinstate", transaction="CCLF-1", reason="x")
    assert "no default e" in house.refused(
        "cclf.declare_event", event="e", pricing_rate="0", obligations=[delivery("A", 1)]
    )


@pytest.mark.parametrize(("day", "expired_on"), [("2017-02-08", "2017-03-08"), ("2017-03-09", "2017-03-09")])
def test_repo_of_a_former_defaulter_runs_again(day, expired_on):
    house = sized().advance("2017-02-06").default("E").declare("e", delivery("C", 2)).default("C")

    house.advance(day).hand(rescinded("C")).advance("2017-03-10")

    assert house.table("cclf.holder_restored", "transaction", "amount") == [("CCLF-1", bn(2))]
    assert house.table("cclf.transaction_expired", "issued_on") == [(expired_on,)]
    assert house.notices("cclf.funding_report", member="C")[-1]["available"] == bn(3)


def test_amended_kind_decides_who_lends_from_now_on():
    house = sized().join("S", kind="sponsored").advance("2017-02-06")

    house.hand(amended("C", "sponsored", 2)).hand(amended("S")).advance("2017-02-07")

    assert changes(house) == [({"C": bn(5)}, bn(20))]
    assert house.table("cclf.lapse", "due_on", member="S") == [("2017-02-06",)]
    assert changes(house.hand(amended("C", "registered_investment_company", 2)))[-1] == ({}, bn(25))


def test_amended_family_is_monitored_and_sized_as_one():
    house = sized().record(row("A", 14, date="2017-01-03"), row("B", 12, date="2017-01-03"))

    house.hand(amended("A", family="F")).hand(amended("B", family="F")).send("cclf.estimate", **SECOND_HALF)

    assert house.table("cclf.facility_exceeded", "family", "excess") == [("F", bn(1))]
    assert house.table("cclf.estimated", "aggregate_total") == [(bn(10 + 7.5 + 15),)]


def test_house_does_not_size_on_families_that_differ_only_by_case():
    house = Facility().join("A", family="ALPHA").join("B", family="Alpha").record(row("A", 31), row("B", 12))

    assert "differ only by case or spacing" in house.refused("cclf.size", **SECOND_HALF, effective_on="2017-01-03")
    assert house.hand(amended("B", family="ALPHA")).size().table("cclf.sized", "aggregate_total") == [(bn(58),)]


def test_a_non_default_loss_on_the_day_that_a_lender_leaves_does_not_stop_the_service():
    house = sized().send("member.give_termination_notice", member="C", division="GSD", termination_date="2017-01-23")
    house.advance("2017-01-23").send("member.accept_termination", member="C", division="GSD")

    house.send("non_default_loss.declare", event="fraud", divisions=["GSD"]).advance("2017-01-24")

    assert house.table("cclf.commitments_changed", "issued_on", "lost") == [("2017-01-24", {"C": bn(5)})]
