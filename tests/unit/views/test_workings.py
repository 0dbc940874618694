"""Every amount that a notice states has its working. Expected figures are worked out by hand."""

import json
import re

import pytest

from backstop.contracts import catalogue
from backstop.contracts.base import Notice
from backstop.money import usd
from backstop_files.scenarios.examples import examples
from backstop_views.explaining.explanation import explain_notice
from backstop_views.explaining.finding import typed
from backstop_views.explaining.workings.case import OTHER_EDITION, Case, checked, steps
from backstop_views.explaining.workings.var_charges import CHANGED_SINCE
from backstop_views.sheet import Dollars
from backstop_views.sources.played import PlayedSource
from tests.support.crises import collateral, default, gsd, pay, revise, withdraw
from tests.support.facility import SECOND_HALF, bn, delivery, sized
from tests.support.house import millions
from tests.support.random_crisis import random_crisis
from tests.support.written import example
from tests.unit.margin.desk import Desk

# Their one amount is a share, which has a derivation of its own.
SHARES = {"loss_allocation.notice", "recovery.credited", "cclf.amounts"}


def working(house, kind, **fields):
    """Of the last such notice, by step."""
    source, number = PlayedSource("test", house.bodies), house.notices(kind, **fields)[-1]["number"]
    [notice] = [notice for notice in map(json.loads, source.notices()) if notice["id"] == number]
    return {step["step"]: step for step in explain_notice(source, notice).record["working"]}


def figures(steps):
    return [(name, step["figure"].cents / 100e6) for name, step in steps.items()]


def financed():
    """On Monday 6 February, at 1.8%: CCLF-1 is C's $5 billion of T1, and CCLF-2 is A's $3 billion."""
    house = sized().advance("2017-02-06").default("E").send("cclf.record_liquid_resources", bank_loans=bn(1))
    return house.declare("e", delivery("C", 9, face=10))


def repos_to_their_ends():
    house = financed().send("cclf.estimate", **SECOND_HALF).send("cclf.assess", **SECOND_HALF)
    house.send("calendar.amend", day="2017-02-06", open=False, reason="Snow").advance("2017-02-08")
    house.send("cclf.repurchase", transaction="CCLF-1", amount=bn(1))
    house.send("cclf.reinstate", transaction="CCLF-1", reason="Mistyped")
    house.send("cclf.repurchase", transaction="CCLF-1", amount=bn(2), settles_on="2017-02-10").default("C")
    house.send("event.rescind", event="c", reason="Mistaken").advance("2017-03-13")
    return house.send("cclf.close_out", transaction="CCLF-2", securities_value=bn(2.9)).bodies


HOUSES = {
    **{name: lambda name=name: example(name) for name in examples()},
    **{f"crisis-{seed}": lambda seed=seed: random_crisis(seed, 120, corrections=True).bodies for seed in range(4)},
    "repos": repos_to_their_ends,
}


def test_every_kind_of_notice_that_has_an_amount_has_a_working():
    with_money = [kind for kind in catalogue.notices().values() if '"dollars"' in json.dumps(kind.model_json_schema())]

    assert len(with_money) > 60
    assert {kind.type for kind in with_money if steps.dispatch(kind) is steps.dispatch(Notice)} == SHARES


@pytest.mark.parametrize("name", HOUSES)
def test_every_amount_in_a_notices_text_is_reached_by_todays_rules(name):
    source, seen = PlayedSource(name, HOUSES[name]()), []
    for notice in map(json.loads, source.notices()):
        seen.append(notice["type"])
        if seen.count(notice["type"]) > 6:
            continue
        sheets, record = explain_notice(source, notice)
        cells = (cell for sheet in sheets for row in sheet.rows for cell in row if isinstance(cell, Dollars))
        stated = set(re.findall(r"\$[0-9,]+\.[0-9]{2}", record["text"]))
        assert stated <= {usd(abs(cell.cents)) for cell in cells}, record["text"]
        assert [step for step in record["working"] if OTHER_EDITION in step["working"]] == []


def test_a_financing_amount_is_the_deliveries_less_other_liquidity():
    assert figures(working(financed(), "cclf.financing_amount"))[:5] == [
        ("Its deliveries of T1", 9000),
        ("Less what other liquid resources pay", -1000),
        ("Financing Amount", 8000),
        ("To suppress of T1", 5000),
        ("To deliver of T1", 4000),
    ]


def test_a_repurchase_price_is_derived_from_the_repos_earlier_notices():
    house = financed().advance("2017-02-07").send("cclf.repurchase", transaction="CCLF-1", amount=bn(1))
    house.advance("2017-02-16").send("cclf.repurchase", transaction="CCLF-1", amount=bn(3))

    steps = working(house, "cclf.repurchased")

    assert figures(steps) == [
        ("Purchase Price", 5000),
        ("Less what ended on 2017-02-07", -1000),
        ("Open", 4000),
        ("Repurchased", 3000),
        ("Price Differential", 1.5),
        ("Repurchase Price", 3001.5),
        ("Still open", 1000),
    ]
    assert steps["Price Differential"]["working"].startswith("$3,000,000,000.00 x 1.8% x 10 / 360 = $1,500,000.00")


def test_a_receipts_balance_is_as_it_stood_then_and_of_that_member_alone():
    house = default(gsd({"A": 10, "C": 100, "D": 300}), "A", 40)
    for member, amount in ("D", 7), ("C", 1), ("C", 2), ("C", 9):
        house.send("payment.record", member=member, division="GSD", amount=millions(amount))

    assert figures(working(house, "payment.received", amount=millions(2))) == [
        ("The payment", 2),
        ("Its Loss Allocation Notices", 10),
        ("Less its payments", -3),
        ("Still owed", 7),
    ]
    assert figures(working(house, "payment.received"))[-2:] == [("Still owed", 0), ("To its credit", 2)]


def test_an_intraday_call_is_the_rise_over_what_is_covered_unless_operations_set_it():
    desk = Desk().send("margin.calculate").advance("2019-03-06")
    desk.send("margin.call_intraday", member="A", amount="100000", reason="Volatile open")
    assert figures(working(desk, "margin.intraday_call")) == [("Intraday Supplemental Fund Deposit", 0.1)]

    desk.hold("A", 130_000).send("margin.check_intraday")

    assert [amount for _, amount in figures(working(desk, "margin.intraday_call"))][-5:] == [1.3, 1, 0.1, -1.1, 0.2]


def test_a_readmissions_interest_is_given_for_each_loss():
    house = withdraw(default(gsd({"A": 1, "C": 300, "E": 100}), "A", 436), "E").advance("2019-04-03")
    house.send("rates.record", rows=[{"date": f"2019-03-{day:02}", "rate": "2"} for day in range(1, 32)])
    house.send("readmission.quote", member="E", division="GSD")

    interest = working(house, "readmission.amount")["Interest"]

    # 9,000,000 x 3% x 30 / 360
    assert interest["working"].endswith("$9,000,000.00 for 30 days is $22,500.00")
    assert interest["figure"] == Dollars(22_500_00)


def test_a_readmissions_interest_is_shared_by_each_members_relief():
    house = withdraw(default(gsd({"A": 1, "C": 200, "D": 100, "E": 100}), "A", 436), "E").advance("2019-04-03")
    house.send("rates.record", rows=[{"date": f"2019-03-{day:02}", "rate": "2"} for day in range(1, 32)])
    pay(house, "E", 100).send("member.readmit", member="E", division="GSD", amount="9022500")

    # C bore two thirds of the 9,000,000 that E was spared.
    assert figures(working(house, "readmission.interest_credited", member="C")) == [
        ("Interest to share", 0.0225),
        ("Its relief", 6),
        ("Pro rata share", 0.015),
        ("Its share of the interest", 0.015),
    ]


def test_what_is_unallocated_is_the_loss_less_each_round_and_falls_with_it():
    house = withdraw(withdraw(default(gsd({"A": 1, "C": 100, "D": 300}, capital=100), "A", 1000), "C"), "D")
    revise(house.advance("2019-03-13"), "A", 900)

    assert [amount for _, amount in figures(working(house, "loss_allocation.unallocated"))] == [950, -400, 550]
    assert figures(working(house, "loss_allocation.unallocated_reduced")) == [
        ("Left for Tier One", 850),
        ("Less what round 1 shared", -400),
        ("Left over now", 450),
        ("Left over before", 550),
        ("No longer left over", 100),
    ]


def test_a_restored_contribution_is_what_was_applied_less_what_the_loss_now_needs():
    house = revise(default(gsd({"A": 1, "C": 100}, capital=200), "A", 150), "A", 60)
    source = PlayedSource("test", house.bodies)
    [notice] = [n for n in map(json.loads, source.notices()) if n["type"] == "corporate_contribution.restored"]

    terms = [step["amount"].cents / 100e6 for step in explain_notice(source, notice).record["steps"] if step["amount"]]

    assert terms == [100, -60]
    assert [amount for _, amount in figures(working(house, notice["type"]))] == [100, -60, 40]


def test_a_recovery_is_kept_for_what_waits_and_taken_back_as_its_share_falls():
    house = default(gsd({"A": 1, "C": 100, "D": 300}), "A", 430)
    house.send("recovery.record", event="A", division="GSD", amount=millions(50))
    assert [amount for _, amount in figures(working(house, "recovery.applied"))] == [50, -20, 30]

    house.send("recovery.revise", event="A", division="GSD", amount=millions(38), reason="Mistyped")

    assert figures(working(house, "recovery.reversed", member="C")) == [
        ("Shared in all", 8),
        ("Pro rata share", 2),
        ("Its share now", 2),
        ("Credited before", 5),
        ("Taken back", 3),
    ]


def test_an_excess_is_returned_as_far_as_no_ground_retains_it():
    house = default(collateral(gsd({"A": 1, "C": 100, "D": 300}), "C", cash=130), "A", 40)
    house.send("excess_deposit.request", member="C", division="GSD", amount=millions(25))

    # It has 30 too much, and owes 10 on its notice.
    assert [amount for _, amount in figures(working(house, "excess_deposit.decided"))] == [130, -100, 30, 10, 25, 20, 5]


def test_the_last_lender_takes_what_those_with_more_room_leave():
    house = sized().advance("2017-02-06").default("E").declare("e", delivery("C", 19))

    assert figures(working(house, "cclf.transaction_opened", member="B")) == [
        ("Individual Total Amount", 7500),
        ("Its room", 7500),
        ("Remaining Financing Amount", 14_000),
        ("Less what members with more room lend", -10_000),
        ("For the Remaining Financing Amount", 4000),
        ("Purchase Price", 4000),
    ]


def test_a_remaining_financing_amount_is_broken_down_unless_that_gives_one_member_away():
    house = sized().advance("2017-02-06").default("E")
    assert figures(working(house.declare("e", delivery("C", 9)), "cclf.remaining_financing", member="B")) == [
        ("Remaining Financing Amount", 4000),
        ("Individual Total Amount", 7500),
        ("Available", 7500),
    ]

    house.declare("e", delivery("A", 7), delivery("D", 2))

    # A has lent 4 of its 10 already, and D has 1.25.
    assert figures(working(house, "cclf.remaining_financing", member="B"))[:3] == [
        ("Financing Amounts", 9000),
        ("Less what they finance themselves", -7250),
        ("Remaining Financing Amount", 1750),
    ]


def test_a_var_charge_gives_its_scenario_its_floor_and_its_haircuts():
    desk = Desk().send("margin.set_groups", rows=[{"product": "mbs", "floor_rate": "0.004"}])
    desk.send("margin.set_haircuts", rows=[{"haircut_class": "odd", "rate": "0.02"}])
    pool = {"kind": "mbs", "market_value": millions(100)}
    desk.positions(pool, pool | {"market_value": millions(-50)}, pool | {"haircut_class": "odd"})

    steps = working(desk.hold("A", 100_000).send("margin.calculate"), "margin.required_fund_deposit")

    assert [(step["working"], step["figure"].cents / 100e6) for step in steps.values()][0:5:2] == [
        ("A DV01 of $100,000.00 x +10 basis points", 1),
        ("$150,000,000.00 x 0.4%", 0.6),
        ("$100,000,000.00 x 2%", 2),
    ]
    assert steps["VaR Charge of portfolio main"]["figure"] == Dollars(3_000_000_00)


def test_a_var_charge_on_positions_that_have_changed_is_broken_down_only_by_a_replay():
    # The floor is the VaR Charge throughout, so only the model's part shows the change.
    desk = Desk().send("margin.set_groups", rows=[{"product": "mbs", "floor_rate": "0.05"}])
    desk.positions({"kind": "mbs", "market_value": millions(100)}).hold("A", 100_000).send("margin.calculate")
    [sent] = [line for line in map(json.loads, desk.lines) if line["type"] == "margin.required_fund_deposit"]
    notice = typed(catalogue.notices()[sent["type"]], sent["data"])

    def words(replays=False):
        return str(list(steps(notice, Case(PlayedSource("test", desk.bodies), int(sent["sequence"]), replays))))

    desk.close("2019-03-06", "3.10")
    assert "DV01 of $100,000.00" in words()

    desk.hold("A", 130_000)
    assert "DV01" not in words() and CHANGED_SINCE in words()
    assert "DV01 of $100,000.00" in words(replays=True)


def test_a_backtesting_charge_lists_the_deficiencies_down_to_its_own():
    desk = Desk().backtests(100, 5_000_000, 7_000_000, 1_000_000, 6_000_000).send("margin.calculate")

    found = figures(working(desk, "margin.required_fund_deposit"))

    assert [amount for step, amount in found if "deficiency" in step] == [7, 6, 5]


def test_earlier_notices_are_found_whatever_the_letters_of_a_members_id():
    house = default(gsd({"A": 1, "Crédit Lyon": 100}), "A", 40)
    pay(pay(house, "Crédit Lyon", 1), "Crédit Lyon", 2)

    assert [amount for _, amount in figures(working(house, "payment.received"))] == [2, 40, -3, 37]


def test_a_working_that_does_not_give_the_notices_figure_says_so():
    _, words, amount, _ = checked("Interest", "1 x 2", 300, 200, "Rule 4")

    assert amount == 300 and words.startswith(OTHER_EDITION) and "$2.00" in words
