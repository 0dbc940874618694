import json

import pytest

from backstop.contracts.envelope import write_command
from backstop_views.wiring import new_simulation
from tests.support.house import House

PAYMENT = {"member": "C", "division": "GSD", "amount": "5.00"}


@pytest.fixture
def house():
    return House().admit("GSD", {"C": 1})


def test_a_command_sent_again_has_no_second_effect(house):
    first = house.play(write_command("payment.record", PAYMENT, source="s", id="1"))
    respelt = {"amount": "5", "division": "GSD", "member": "C"}
    again = house.play(write_command("payment.record", respelt, source="s", id="1"))
    assert (again.outcome.repeats, again.outcome.reason) == (first.outcome.number, None)
    assert house.amounts("payment.received") == {"C": "5.00"}


def test_an_id_sent_again_with_other_content_is_rejected(house):
    house.play(write_command("payment.record", PAYMENT, source="s", id="1"))
    other = PAYMENT | {"amount": "6.00"}
    assert "other content" in house.play(write_command("payment.record", other, source="s", id="1")).outcome.reason
    assert not house.play(write_command("payment.record", other, source="t", id="1")).outcome.rejected


def test_a_refused_command_sent_again_is_still_refused(house):
    body = write_command("payment.record", PAYMENT | {"member": "Z"}, source="s", id="1")
    house.play(body)
    house.admit("GSD", {"Z": 1})
    assert house.play(body).outcome.reason == "Z is not a member of GSD"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"amount": "-5.00"}, "amount: -5.00 is negative"),
        ({"amount": "0"}, "more than zero"),
        ({"amount": "5.001"}, "more than two decimal places"),
        ({"amount": 5}, "string of dollars"),
        ({"amount": "1" + "0" * 20}, "too large"),
        ({"member": 42}, "member: input should be a valid string"),
        ({"member": "C\n"}, "is not an id"),
        ({"division": "gsd"}, "'gsd' should be"),
        ({"refrence": "x"}, "refrence: unknown field"),
    ],
)
def test_a_command_outside_its_contract_is_dead_lettered_and_its_id_stays_free(house, change, cause):
    played = house.play(write_command("payment.record", PAYMENT | change, source="s", id="1"))
    assert cause in played.outcome.reason
    letter = json.loads(played.outputs["intake"][-1].body)["data"]
    assert (letter["id"], letter["reason"]) == ("1", played.outcome.reason)
    assert not house.play(write_command("payment.record", PAYMENT, source="s", id="1")).outcome.rejected


@pytest.mark.parametrize("junk", [None, b"", b"\xff\xfe", b"[]", b"{}", b'{"specversion":"0.3"}', b"[" * 100_000])
def test_junk_goes_to_the_dead_letters(house, junk):
    played = house.play(junk)
    assert played.outcome.rejected
    assert played.outputs["intake"][-1].streams == ("dead-letters",)


def test_a_misspelt_type_gets_a_suggestion(house):
    assert "did you mean payment.record?" in house.refused("payment.recrod")


def test_nothing_comes_before_the_house_is_opened():
    played = new_simulation().send(write_command("payment.record", PAYMENT, source="s", id="1"))
    assert "send house.open first" in played.outcome.reason


def test_the_date_never_goes_back_and_a_house_opens_once(house):
    assert "2019-02-28 is in the past" in house.refused("date.advance", date="2019-02-28")
    assert "3660 at most" in house.refused("date.advance", date="2091-03-01")
    assert "no such date" in house.refused("date.advance", date="2019-04-31")
    assert "already open" in house.refused("house.open", rulebook="nscc", date="2019-03-01")
    assert not any(
        house.attempt("date.advance", date="2019-03-01").outputs[name] for name in ("membership", "allocation")
    )


def test_today_can_be_closed_and_a_past_day_cannot(house):
    house.advance("2019-03-05")
    assert "future day, or today" in house.refused("calendar.amend", day="2019-03-04", open=False, reason="Snow")
    house.send("calendar.amend", day="2019-03-05", open=False, reason="Snow")
    assert not any(state.calendar.is_business_day(state.today) for state in house.simulation.states.values())
