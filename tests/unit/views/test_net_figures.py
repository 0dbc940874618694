"""The views of a house that has been corrected. Expected figures are worked out by hand."""

import json
from decimal import Decimal

import pytest

from backstop_views.explaining.explanation import explain_notice
from backstop_views.sources.played import PlayedSource
from tests.support.crises import collateral, default, gsd, lose, pay, revise
from tests.support.house import millions
from tests.support.random_crisis import random_crisis

C = {"member": "C", "division": "GSD"}


@pytest.fixture
def house():
    """C was asked for 100 million and paid it. Its share is 25, and 5 of that has been recovered."""
    house = gsd({"A": 100, "C": 100, "D": 300}, capital=100).send("member.amend", **C, name="Third Dealer", reason="r")
    revise(pay(default(house, "A", 1500), "C", 100, reference="w"), "A", 150)
    return house.send("recovery.record", event="A", division="GSD", amount=millions(30))


def terms(explained):
    return [(step["step"], step["amount"]) for step in explained["steps"] if step["amount"] is not None]


def test_statement_is_net_and_its_ledger_ends_at_the_balance(house, view):
    house.send("credit.refund", **C, amount=millions(15))
    [statement] = view(house, "statement", "C", "--json").lines
    [account] = statement["accounts"]
    assert [account[name] for name in ("charged", "credited", "paid", "credit")] == [*map(millions, (25, 75, 85, 60))]
    assert [entry["balance"] for entry in statement["ledger"]] == [*map(millions, (100, 0, -75, -60))]
    assert [statement[name] for name in ("credited", "credit", "recovered")] == [*map(millions, (75, 60, 5))]
    assert "Credits have taken $75,000,000.00 off" in view(house, "statement", "C").out


def test_statement_shows_a_deposit_back_as_soon_as_its_notice_is_credited(view):
    house = default(collateral(gsd({"A": 1, "C": 100}), "C", cash=100), "A", 60).advance("2019-03-07")
    [statement] = view(revise(house.send("deposit.apply", **C), "A", 6), "statement", "C", "--json").lines
    assert (statement["memberships"][0]["actual"], statement["ledger"][-1]["balance"]) == (millions(94), "0.00")


def test_report_heads_with_credits_and_recoveries_and_names_members(house, view, tmp_path):
    assert view(house, "report", "--out", tmp_path).status == 0
    page = (tmp_path / "report.html").read_text()
    for label, amount in ("Charged to members", 100), ("Credits, already taken off", 300), ("Recovered", 30):
        assert f"<dt>{label}</dt><dd>${amount},000,000.00</dd>" in page
    assert '<td>C</td><td>Third Dealer</td><td>GSD</td><td class="n">25,000,000.00</td>' in page


def test_exposure_starts_from_the_restated_charges(house, view):
    [point] = view(house, "exposure", "C", "--loss", millions(700), "--json").lines
    assert (point["staying"], point["withdrawing"]) == (millions(175), millions(75))


def test_exposure_of_a_dominant_member_chooses_losses_that_it_can_play(view):
    points = view(gsd({"A": 100, "B": 20_000, "C": 100}, capital=100), "exposure", "B", "--json").lines
    assert points[-1]["withdrawing"] == millions(20_000) and Decimal(points[-1]["staying"]) > 20_000_000_000


def test_credit_is_derived_from_the_restated_share(house, view):
    [credit] = house.notices("loss_allocation.credit", member="C")
    [explained] = view(house, "explain", credit["number"], "--json").lines
    assert terms(explained) == [("Noticed before", millions(100)), ("Less its charge as restated", millions(-25))]
    assert {"step": "Pro rata share", "figure": millions(25)}.items() <= explained["steps"][-4].items()


def test_restated_charge_is_its_whole_share_less_what_was_noticed(house, view):
    number = revise(house, "A", 250).notices("loss_allocation.notice", member="C")[-1]["number"]
    assert terms(view(house, "explain", number, "--json").lines[0]) == [
        ("Pro rata share", millions(50)),
        ("Rounding cent", "0.00"),
        ("Less what was noticed before", millions(-25)),
    ]


def test_notice_is_derived_from_the_roster_that_stood_when_it_was_issued(view):
    house = default(gsd({"A": 100, "C": 10, "D": 100}), "A", 55)
    house.send(
        "deposits.record", division="GSD", rows=[{"member": "C", "date": "2018-01-02", "required": millions(100)}]
    )
    house.send("roster.restate", division="GSD", event_period="2019-03-04", reason="r")
    for notice, deposit in zip(house.notices("loss_allocation.notice", member="C"), (10, 100), strict=True):
        assert view(house, "explain", notice["number"], "--json").lines[0]["deposits"][0]["counted"] == millions(
            deposit
        )


@pytest.mark.parametrize("seed", range(4))
def test_todays_arithmetic_gives_every_notice_and_credit_of_a_corrected_crisis(seed):
    house = random_crisis(seed, 110, corrections=True)
    source, derived = PlayedSource("test", house.bodies), ("loss_allocation.notice", "loss_allocation.credit")
    notices = [notice for notice in map(json.loads, house.lines) if notice["type"] in derived]
    for notice in notices[:: len(notices) // 20 + 1]:
        steps = explain_notice(source, notice).record["steps"]
        assert sum(step["amount"].cents for step in steps if step["amount"]) == Decimal(notice["data"]["amount"]) * 100


def test_compare_counts_an_unpaid_share_once_and_takes_a_loss_as_revised(console, view, tmp_path):
    house = default(default(gsd(dict.fromkeys("ABCD", 100), capital=100), "A"), "D")
    revise(lose(house, "A", 2000), "A", 200).advance("2019-03-07")
    view(house.send("unpaid_allocation.report", event="D", division="GSD"), "watch")
    lines = console("compare", tmp_path / "house.json", "--retained-earnings", millions(200), "--json").lines
    totals = {line["item"]: (line["former"], line["new"]) for line in lines if line["division"] and not line["member"]}
    assert totals == {"corporate_contribution": (millions(50),) * 2, "members": (millions(150),) * 2}
