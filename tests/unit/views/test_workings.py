"""Every amount that a notice states has its working. Expected figures are worked out by hand."""

import json
import re

import pytest

from backstop.contracts import catalogue
from backstop.contracts.base import Notice
from backstop.money import usd
from backstop_files.scenarios.examples import examples
from backstop_views.explaining.explanation import explain_notice
from backstop_views.explaining.workings.case import OTHER_EDITION, checked, steps
from backstop_views.sheet import Dollars
from backstop_views.sources.played import PlayedSource
from tests.support.crises import default, gsd, withdraw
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

    assert [amount for _, amount in figures(working(desk, "margin.intraday_call"))] == [1.3, 1, 0.1, -1.1, 0.2]


def test_a_readmissions_interest_is_given_for_each_loss():
    house = withdraw(default(gsd({"A": 1, "C": 300, "E": 100}), "A", 436), "E").advance("2019-04-03")
    house.send("rates.record", rows=[{"date": f"2019-03-{day:02}", "rate": "2"} for day in range(1, 32)])
    house.send("readmission.quote", member="E", division="GSD")

    interest = working(house, "readmission.amount")["Interest"]

    # 9,000,000 x 3% x 30 / 360
    assert interest["working"].endswith("$9,000,000.00 for 30 days is $22,500.00")
    assert interest["figure"] == Dollars(22_500_00)


def test_a_working_that_does_not_give_the_notices_figure_says_so():
    _, words, amount, _ = checked("Interest", "1 x 2", 300, 200, "Rule 4")

    assert amount == 300 and words.startswith(OTHER_EDITION) and "$2.00" in words
