"""`backstop explain`. Expected figures are worked out by hand, or are the filing's."""

import json
from decimal import Decimal

import pytest

from backstop_views.explaining.explanation import explain_notice
from backstop_views.sources.played import PlayedSource
from tests.support.crises import collateral, default, gsd, lose, withdraw
from tests.support.house import House, millions
from tests.support.random_crisis import random_crisis


@pytest.fixture
def explain(view):
    def run(house, member, place=-1):
        number = house.notices("loss_allocation.notice", member=member)[place]["number"]
        ran = view(house, "explain", number, "--json")
        assert ran.status == 0, ran.err
        return ran.lines[0]

    return run


def terms(explained):
    return [(step["step"], step["amount"]) for step in explained["steps"] if step["amount"] is not None]


def figures(explained):
    return {step["step"]: step["figure"] for step in explained["steps"] if step["figure"] is not None}


def deposit(house, member, day, required, excluded=0):
    row = {"member": member, "date": day, "required": millions(required), "excluded": millions(excluded)}
    return house.send("deposits.record", division="GSD", rows=[row])


def test_all_seventy_days_lead_to_the_average_and_the_cap(explain):
    house = gsd({"A": 10, "C": 100, "D": 93})
    deposit(deposit(house, "C", "2019-02-25", 228, excluded=30), "C", "2019-03-04", 150)

    explained = explain(default(house, "A", 50), "C")

    days = explained["deposits"]
    assert (len(days), days[-1]["date"], days[64]["counted"]) == (70, "2019-03-01", millions(100))
    assert [days[65][name] for name in ("required", "excluded", "counted")] == list(map(millions, (228, 30, 198)))
    assert figures(explained)["Average RFD"] == millions(107)
    assert figures(explained)["Loss Allocation Cap"] == millions(150)
    assert terms(explained) == [("Pro rata share", millions(26.75)), ("Rounding cent", "0.00")]


def test_figures_stand_as_they_were_when_deposits_are_corrected_later(explain):
    house = default(gsd({"A": 10, "C": 100, "D": 300}), "A", 40)
    before = explain(house, "C")

    assert explain(deposit(house, "C", "2018-01-02", 999), "C") == before
    assert {day["counted"] for day in before["deposits"]} == {millions(100)}


def test_new_member_is_averaged_over_its_own_days(explain):
    house = gsd({"A": 10, "C": 100}).admit("GSD", {"N": 60}, since="2019-02-27")

    days = explain(default(house, "A", 16), "N")["deposits"]

    assert [day["date"] for day in days] == ["2019-02-27", "2019-02-28", "2019-03-01"]


def test_rounding_cent_goes_to_the_lower_id(explain):
    house = default(gsd({"A": 10, "C": 10, "D": 10, "E": 10}), "A", 1)

    assert terms(explain(house, "C")) == [("Pro rata share", "333333.33"), ("Rounding cent", "0.01")]
    assert terms(explain(house, "D")) == [("Pro rata share", "333333.33"), ("Rounding cent", "0.00")]


def test_what_a_broker_cannot_pay_is_passed_on(explain):
    house = gsd({"A": 10, "C": 300, "D": 100}).admit("GSD", {"K": 100}, kind="inter_dealer_broker")
    default(house, "A", 100)

    broker, dealer = explain(house, "K"), explain(house, "C")

    assert figures(broker)["Room under the broker limit"] == millions(5)
    assert terms(broker) == [("Pro rata share", millions(20)), ("Less what is over its room", millions(-15))]
    assert terms(dealer)[:2] == [("Pro rata share", millions(60)), ("Passed on from capped members", millions(11.25))]
    assert Decimal(figures(dealer)["Rate for the uncapped"]) == Decimal("0.2375")


def test_member_can_reach_its_cap_by_what_is_passed_on(explain):
    house = gsd({"A": 10, "C": 100, "D": 100}).admit("GSD", {"K": 100}, kind="inter_dealer_broker")
    default(deposit(house, "D", "2019-03-04", 500), "A", 270)

    assert terms(explain(house, "C")) == [
        ("Pro rata share", millions(90)),
        ("Passed on from capped members", millions(10)),
    ]
    assert figures(explain(house, "D"))["Left for the uncapped"] == millions(165)


def test_withdrawal_limits_a_member_in_a_later_event_period(explain):
    house = withdraw(default(gsd({"A": 10, "B": 10, "C": 100, "D": 290}), "A", 320), "C", "2019-04-30")
    default(house.advance("2019-03-20"), "B", 195)

    explained = explain(house, "C")

    assert figures(explained)["Room after its withdrawal"] == millions(20)
    assert terms(explained) == [("Pro rata share", millions(50)), ("Less what is over its room", millions(-30))]


def test_notice_that_merges_two_losses_derives_each(explain):
    house = lose(default(gsd({"A": 10, "C": 100, "D": 300}), "A", 440), "A", 80).advance("2019-03-12")

    explained = explain(house, "C")

    assert [amount for step, amount in terms(explained) if step == "Pro rata share"] == [millions(10), millions(20)]
    assert figures(explained)["Less what earlier notices took"] == millions(-400)


def joint_house():
    house = gsd({"A": 10, "C": 100})
    for member, kind in {"S": "sponsored", "P": "ccit", "Q": "ccit", "J": "ccit_joint_account"}.items():
        house.send("member.admit", member=member, division="GSD", kind=kind)
    return house.send("joint_account.instruct", account="J", division="GSD", shares={"P": "0.25", "Q": "0.75"})


def test_tier_two_pays_by_its_own_trades_and_its_joint_account(explain):
    trades = {"C": millions(120), "S": millions(30), "J": millions(40), "P": millions(10)}
    house = default(joint_house(), "A", 100, counterparty_losses={"GSD": trades})

    explained = explain(house, "P")

    assert figures(explained)["Tier Two's part"] == millions(40)
    assert [term for term in terms(explained) if term[0] != "Rounding cent"] == [
        ("Its part of J, by instruction", millions(5)),
        ("Pro rata share", millions(5)),
    ]
    assert figures(explain(house, "C"))["Less Tier Two's part"] == millions(-40)


def test_off_market_loss_follows_the_instructions_that_stood_then(explain):
    house = default(joint_house(), "A")
    for counterparty in "CJ":
        house.send("off_market_loss.report", event="A", division="GSD", counterparty=counterparty, amount=millions(8))
    house.send("joint_account.instruct", account="J", division="GSD", shares={"Q": "1"})

    assert terms(explain(house, "C")) == [("Loss on closing it out", millions(8))]
    assert terms(explain(house, "Q"))[0] == ("Its part of J, by instruction", millions(6))


def test_service_round_is_shared_by_service_deposits(console):
    [explained] = console("explain", "LA-1", "--scenario", "nscc-mutual-funds", "--json").lines

    assert figures(explained)["Service deposit"] == millions(2)
    assert terms(explained) == [("Pro rata share", millions(22)), ("Less what is over its room", millions(-20))]
    assert all("NSCC Rule 4 §13" in step["rule"] for step in explained["steps"])


def test_contribution_is_shared_between_divisions_as_in_the_filing(console):
    [explained] = console("explain", "N-000006", "--scenario", "filed-example", "--json").lines

    assert figures(explained)["Corporate Contribution"] == millions(49)
    assert terms(explained) == [("Pro rata share", "32236842.10"), ("Rounding cent", "0.01")]


def test_contribution_shows_earlier_uses_and_the_boards_money(view):
    house = default(gsd({"A": 10, "C": 100}, capital=100), "A", 30)
    lose(house.send("contribution.top_up", amount=millions(7), resolution="r"), "A", 40)
    number = house.notices("corporate_contribution.applied")[-1]["number"]

    [explained] = view(house, "explain", number, "--json").lines

    assert figures(explained)["Less earlier uses"] == millions(-30)
    assert terms(explained) == [("Applied", millions(20)), ("Added by the Board", millions(7))]


def test_cclf_amount_is_derived(console):
    notices = console("simulate", "cclf-default", "--json").lines
    notice = next(notice for notice in notices if notice["type"] == "cclf.amounts")

    steps = console("explain", notice["id"], "--scenario", "cclf-default", "--json").lines[0]["steps"]

    amounts = {step["step"]: step["amount"] for step in steps}
    assert amounts["Aggregate Total Amount"] == "73840000000.00"
    assert amounts["Individual Total Amount"] == notice["data"]["total"]
    assert "73,840,000,000.00" in console("explain", notice["id"], "--scenario", "cclf-default").out


def test_no_other_members_name_or_figures_are_shown(view):
    house = gsd({"GONE": 10, "C": 300, "RIVAL": 123.456, "OTHER": 77.7})
    house.admit("GSD", {"BROKER": 98.765}, kind="inter_dealer_broker")
    collateral(house, "GONE", cash=11.111).send("member.cease_to_act", event="e", member="GONE")
    notices = lose(house, "e", 150).notices("loss_allocation.notice")
    [own] = (notice for notice in notices if notice["member"] == "C")

    shown = "".join(view(house, "explain", own["number"], *flags).out for flags in ([], ["--json"])).replace(",", "")

    secrets = ["GONE", "RIVAL", "OTHER", "BROKER", *map(millions, (123.456, 77.7, 98.765, 11.111))]
    secrets += [notice["amount"] for notice in notices if notice is not own]
    assert own["amount"] in shown
    assert [secret for secret in secrets if secret in shown] == []


@pytest.mark.parametrize("seed", range(12))
def test_steps_of_every_notice_sum_to_it_and_cite_a_rule(seed):
    house = random_crisis(seed)
    source = PlayedSource("test", house.bodies)
    derived = ("loss_allocation.notice", "corporate_contribution.applied", "recovery.credited")

    for notice in (notice for notice in map(json.loads, house.lines) if notice["type"] in derived):
        steps = explain_notice(source, notice).record["steps"]

        assert sum(step["amount"].cents for step in steps if step["amount"]) == Decimal(notice["data"]["amount"]) * 100
        assert all("Rule" in step["rule"] and "(SR-" in step["rule"] for step in steps)
        assert {step["amount"].cents for step in steps if step["step"] == "Rounding cent"} <= {0, 1}


def test_share_of_a_recovery_is_its_charge_over_all_that_were_made():
    """The corporation bore 10, B 60 and C 20 of the 90."""
    house = default(gsd({"A": 100, "B": 300, "C": 100}, capital=20), "A", 90)
    for amount in ("9000000", "1000000"):
        house.send("recovery.record", event="A", division="GSD", amount=amount)
    source, credits = PlayedSource("test", house.bodies), [n for n in house.lines if b'"recovery.credited"' in n]
    derived = [explain_notice(source, json.loads(body)).record for body in credits[3:5]]

    assert [(own["member"], [str(step["figure"] or step["amount"]) for step in own["steps"]]) for own in derived] == [
        (None, ["1,000,000.00", "10,000,000.00", "111,111.11", "0.00"]),
        ("B", ["1,000,000.00", "60,000,000.00", "666,666.66", "0.01"]),
    ]


def test_notice_is_found_by_number_or_sequence(console):
    notices = console("simulate", "two-rounds", "--json").lines
    [notice] = (notice for notice in notices if notice["id"] == "LA-000003")

    for reference in ("LA-000003", "la-3", notice["sequence"]):
        assert console("explain", reference, "--scenario", "two-rounds", "--json").lines[0]["number"] == "LA-000003"
    assert console("explain", f"N-{notice['sequence']}", "--scenario", "two-rounds").status == 2


@pytest.mark.parametrize("reference", ["LA-000099", "0", "N-99", "99", "", "\x1b[2J", "9" * 40])
def test_unknown_notice_is_unusable_input(view, reference):
    ran = view(default(gsd({"A": 10, "C": 100}), "A", 5), "explain", reference)

    assert (ran.status, ran.out) == (2, "")
    assert "notice" in ran.err and "\x1b" not in ran.err


def test_other_notice_gives_its_text_and_fields(view):
    ran = view(House().send("calendar.amend", day="2019-03-06", open=False, reason="A storm"), "explain", "1")

    assert "A storm" in ran.out and "calendar.amended" in ran.out and "2019-03-06" in ran.out
