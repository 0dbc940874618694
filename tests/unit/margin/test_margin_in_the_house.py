import json
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from pydantic import TypeAdapter

from backstop.contracts.catalogue import commands
from backstop.contracts.events.membership import LossEventRescinded, MemberAmended
from backstop.runtime.decider import Decider
from backstop_margin.service import service
from backstop_views.tables.margin import margin_sheets
from backstop_views.wiring import new_simulation
from tests.support.house import House
from tests.support.written import example
from tests.unit.margin.desk import Desk


def standing(house, member):
    return house.state("membership").members["GSD"][member].required


def test_results_reach_membership_as_the_next_business_days_deposits():
    desk = Desk("2019-03-08").charges(special_charge="5").send("margin.calculate").advance("2019-03-11")
    assert standing(desk, "A") == {date(2019, 3, 11): (1_000_005_00, 5_00)}


def test_a_later_calculation_on_the_same_day_replaces_the_first():
    desk = Desk().send("margin.calculate").hold("A", 7).send("margin.calculate").advance("2019-03-06")
    assert standing(desk, "A") == {date(2019, 3, 6): (70_00, 0)}


def test_losses_are_shared_by_calculated_deposits_without_special_charges():
    desk = Desk(dv01s={"A": 100_000, "B": 300_000, "X": 1}, since="2019-03-06").charges(special_charge="9000000")
    desk.send("capital.record", quarter_end="2018-12-31", amount="0").send("margin.calculate").advance("2019-03-07")
    desk.send("member.cease_to_act", event="e", member="X").send("loss.report", event="e", losses={"GSD": "800000"})
    assert desk.amounts("loss_allocation.notice") == {"A": "200000.00", "B": "600000.00"}


def test_a_doubtful_deposit_reaches_membership_and_the_console_says_why():
    desk = Desk().send("margin.calculate").close("2019-03-06", "3.10").hold("A", 1, "11 Yr").send("margin.calculate")
    assert standing(desk.advance("2019-03-07"), "A")[date(2019, 3, 7)] == (1_000_000_00, 0)
    [(member, portfolio, holds, what)] = margin_sheets(desk.state("margin"))[-1].rows
    assert (member, portfolio, holds) == ("A", "main", True)
    assert what.startswith("unknown tenor or risk factor 11 Yr")


def hand(desk, event):
    """An event of membership's, decided and applied by margin alone."""
    state = desk.state("margin")
    for rule in service.rules[type(event)]:
        for kept in rule(state, event):
            assert kept == event
            service.changes[kept.type](state, kept)


@pytest.mark.parametrize(("division", "required"), [("GSD", "5000000.00"), ("MBSD", "1000000.00")])
def test_a_member_that_is_amended_to_a_broker_owes_the_brokers_minimum(division, required):
    desk, details = Desk(), {"name": None, "tier": 1, "family": None, "since": date(2017, 1, 3), "reason": "R"}
    hand(desk, MemberAmended(member="A", division=division, kind="inter_dealer_broker", **details))
    assert desk.deposit()["required"] == required


@pytest.mark.parametrize(("division", "defaulter", "again"), [("GSD", "D", 1), ("MBSD", "D", 0), ("GSD", None, 0)])
def test_a_member_whose_default_is_rescinded_is_margined_again(division, defaulter, again):
    desk = Desk(dv01s={"A": 1, "D": 1}).send("member.cease_to_act", event="e", member="D")
    periods = {division: date(2019, 3, 5)}
    hand(desk, LossEventRescinded(event="e", defaulter=defaulter, event_periods=periods, cancelled=[], reason="R"))
    assert len(desk.send("margin.calculate").notices("margin.required_fund_deposit", member="D")) == again


def test_defaulters_leavers_and_members_margined_elsewhere_are_not_calculated():
    desk = (
        Desk(dv01s={"A": 1, "D": 1, "L": 1}).admit("GSD", {"E": 9}).send("member.cease_to_act", event="e", member="D")
    )
    desk.send("member.give_termination_notice", member="L", division="GSD", termination_date="2019-03-06")
    desk.send("member.accept_termination", member="L", division="GSD").send("margin.calculate")
    assert [notice["member"] for notice in desk.notices("margin.required_fund_deposit")] == ["A"]


def test_a_house_that_sends_no_margin_command_hears_nothing_of_margin():
    house = House().admit("GSD", {"A": 5}).advance("2019-04-01")
    assert not [line for line in house.lines if b'"type":"margin.' in line]
    assert margin_sheets(house.state("margin")) == []


def test_starting_the_service_does_not_load_numpy():
    code = "import sys, backstop_margin.service, backstop_console.views.margin; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_there_is_no_calculation_on_a_weekend_or_with_no_portfolios():
    assert "not a Business Day" in Desk().advance("2019-03-09").refused("margin.calculate")
    assert "no GSD member has a Margin Portfolio" in House().refused("margin.calculate")


def test_market_data_that_contradicts_itself_is_refused():
    rows = [{"date": "2019-03-01", "factor": name, "percent": p} for name, p in (("10 Yr", "2.7"), ("10y", "2.8"))]
    assert "10 Yr has two different levels for 2019-03-01" in Desk().refused("margin.record_market_data", rows=rows)


CHARGE = {"member": "A", "charge": "holiday_charge", "reason": "R"}
ONE_OF_EACH = {
    "record_market_data": {"rows": [{"date": "2019-03-01", "factor": "10 Yr", "percent": "3.05"}]},
    "record_positions": {"rows": [{"member": "A", "security": "P", "kind": "mbs", "market_value": "5"}]},
    "record_sensitivities": {"rows": [{"member": "A", "tenor": "10 Yr", "dv01": "987654321098.123456789012"}]},
    "define_portfolio": {"member": "A", "portfolio": "other"},
    "clear_portfolio": {"member": "A", "portfolio": "other"},
    "set_model": {"stress_start": "2018-09-03", "stress_end": "2018-10-31", "minimum_margin": True},
    "set_groups": {"rows": [{"product": "mbs", "floor_rate": "0.001"}]},
    "set_haircuts": {"rows": [{"haircut_class": "odd", "rate": "0.00000001"}]},
    "record_capital": {"rows": [{"member": "A", "capital": "900000000000000"}]},
    "set_member_terms": {"rows": [{"member": "A", "confidence": "0.995"}]},
    "declare_blackout": {"first_day": "2019-03-01", "last_day": "2019-03-07", "pay_down_rate": "0.01"},
    "record_charges": {"rows": [{"member": "A", "gcf_mbs_collateral": "-5"}]},
    "record_backtests": {"rows": [{"member": "A", "date": "2019-02-01", "deficiency": "5"}]},
    "adjust_charge": CHARGE | {"amount": "1"},
    "restore_charge": CHARGE,
    "check_intraday": {},
    "call_intraday": {"member": "A", "amount": "1", "reason": "R"},
    "cancel_call": {"member": "A", "amount": "1", "reason": "R"},
    "record_securities": {"rows": [{"security": s, "kind": "strips", "maturity": "2030-02-15"} for s in "XY"]},
    "remove_securities": {"securities": ["X"], "reason": "R"},
    "remove_market_data": {"day": "2019-01-02", "reason": "R"},
    "remove_portfolio": {"member": "A", "portfolio": "other", "reason": "R"},
    "remove_backtest": {"member": "A", "day": "2019-02-01", "reason": "R"},
    "cancel_blackout": {"first_day": "2019-03-01", "reason": "R"},
    "calculate": {},
}


@pytest.mark.parametrize("name", [name for name in commands() if name.startswith("margin.")])
def test_nscc_refuses_every_margin_command(name):
    house = House("nscc").admit("NSCC", {"A": 5})
    assert "NSCC margin is not calculated here" in house.refused(name, **ONE_OF_EACH[name.removeprefix("margin.")])


def test_the_state_is_rebuilt_from_stored_events_and_survives_a_snapshot():
    desk = Desk().send("margin.calculate").close("2019-03-06", "3.10")
    for name, data in ONE_OF_EACH.items():
        desk.send(f"margin.{name}", **data)
    again, rebuilt, adapter = new_simulation(), Decider(service), TypeAdapter(service.state)
    for body in desk.bodies:
        for _, event in again.send(body).events("margin"):
            rebuilt.evolve(type(event).model_validate_json(event.model_dump_json()))
    assert desk.notices("margin.required_fund_deposit")[-1]["effective_on"] == "2019-03-07"
    assert rebuilt.state == desk.state("margin") == adapter.validate_json(adapter.dump_json(rebuilt.state))


def played_example(reverse_rows=False):
    house, notices = new_simulation(), []
    for body in example("margin-to-default"):
        command = json.loads(body)
        if reverse_rows:
            command["data"].get("rows", []).reverse()
        played = house.send(json.dumps(command).encode())
        assert not played.outcome.rejected, played.outcome.reason
        notices += played.notices
    return [json.loads(notice) for notice in notices]


def test_the_example_goes_from_positions_to_deposits_to_a_default_to_notices():
    notices = played_example()
    deposits = [notice["data"] for notice in notices if notice["type"] == "margin.required_fund_deposit"]
    averages = {
        member: sum(Decimal(d["required"]) - Decimal(d["excluded"]) for d in deposits[:8] if d["member"] == member) / 2
        for member in ("BEECH", "CEDAR", "DAMSON")
    }
    # $170m, less ASH's $100m and half of a $40m capital requirement.
    shares = {member: 50_000_000 * average / sum(averages.values()) for member, average in averages.items()}
    charged = {
        n["data"]["member"]: Decimal(n["data"]["amount"]) for n in notices if n["type"] == "loss_allocation.notice"
    }
    assert charged == pytest.approx(shares, abs=Decimal("0.02"))


def test_the_order_of_rows_changes_no_cent():
    assert played_example(reverse_rows=True) == played_example()


def test_the_examples_deposits_are_the_same_on_every_machine():
    """These pin the arithmetic, so that old houses replay. Other tests show that it is right."""
    deposits = [n["data"]["required"] for n in played_example() if n["type"] == "margin.required_fund_deposit"]
    assert deposits[-4:] == ["93082840.97", "40269847.97", "33142645.08", "5000000.00"]
