"""The defaulter's resources and the Corporate Contribution (GSD Rule 4 §§6, 7a)."""

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions, lose
from tests.support.house import House, millions


def contributions(house):
    return [(n["division"], n["amount"], n["remaining"]) for n in house.notices("corporate_contribution.applied")]


def test_defaulters_deposit_goes_first_and_only_once():
    house = default(collateral(gsd({"A": 5, "C": 50}, capital=10), "A", cash=2, securities=4), "A", 4)
    assert not contributions(house)
    lose(house, "A", 10)
    assert contributions(house) == [("GSD", millions(5), "0.00")]
    assert charged(house) == in_millions(C=3)
    assert [notice["claim"] for notice in house.notices("default.loss_reported")] == ["0.00", millions(8)]


def test_share_that_exceeds_a_divisions_loss_goes_to_the_other():
    house = default(gsd({"A": 10, "C": 65}, capital=40).admit("MBSD", {"A": 5, "C": 20}), "A")
    house.send("loss.report", event="A", losses={"MBSD": millions(30), "GSD": millions(6)})
    assert contributions(house) == [("GSD", millions(6), "0.00"), ("MBSD", millions(14), "0.00")]


# QuantLib's government bond calendar puts 250 Business Days after 2019-03-04 on 2020-03-03.
@pytest.mark.parametrize(("first_day", "expected"), [("2020-03-03", 3), ("2020-03-04", 20)])
def test_window_runs_250_business_days_from_the_first_use_and_later_uses_do_not_restart_it(first_day, expected):
    house = default(gsd({"A": 1, "B": 1, "C": 1, "D": 99}, capital=20), "A", 4)
    default(house.advance("2019-12-02"), "B", 3).advance(first_day)
    default(house.send("capital.record", quarter_end="2019-12-31", amount=millions(40)), "C", 50)
    assert contributions(house)[-1] == ("GSD", millions(expected), "0.00")


def test_loss_waits_for_the_capital_figure_and_proceeds_when_it_comes():
    house = default(House(date="2019-03-04").admit("GSD", {"A": 1, "C": 50}), "A", 8)
    assert [n["quarter_end"] for n in house.notices("corporate_contribution.capital_awaited")] == ["2018-12-31"]
    assert not charged(lose(house, "A", 1))
    house.advance("2019-03-06").send("capital.record", quarter_end="2018-12-31", amount="10000000.01")
    assert contributions(house) == [("GSD", "5000000.01", "0.00")]
    assert charged(house, due_on="2019-03-08") == {"C": "3999999.99"}


def test_board_may_add_more_for_one_event():
    house = default(default(gsd({"A": 10, "B": 10, "C": 10}, capital=4), "A"), "B")
    house.send("contribution.top_up", amount=millions(5), event="B", resolution="2019-07")
    lose(lose(house, "A", 4), "B", 7)
    assert [n["from_board"] for n in house.notices("corporate_contribution.applied")] == ["0.00", millions(5)]
    assert charged(house) == in_millions(A=1, B=1, C=2)
    balances = house.state("contribution").balances
    assert (balances["equity"], balances["losses:GSD:2019-03-04"], sum(balances.values())) == (
        -7_000_000_00,
        7_000_000_00,
        0,
    )


def test_capital_figure_must_be_for_a_quarter_that_has_ended():
    house = House()
    assert "not the last day" in house.refused("capital.record", quarter_end="2018-12-30", amount="1")
    assert "has not ended" in house.refused("capital.record", quarter_end="2019-03-31", amount="1")
    assert "no event x" in house.refused("contribution.top_up", amount="1", event="x", resolution="r")
