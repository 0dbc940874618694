"""Intake's rules under controls. The house is the filed example's, on Wednesday 24 October 2018."""

import json
from base64 import b64encode
from datetime import date

import pytest

from backstop.contracts import catalogue
from backstop.contracts.commands.controls import Operator
from backstop.runtime.progress import Progress
from backstop.runtime.snapshots import read_snapshot, write_snapshot
from backstop_intake.queries import Proof
from backstop_intake.service import service
from backstop_views.what_ifs.rehearsal import Rehearsal
from tests.support.house import House
from tests.support.operators import ALICE, BOB, CAROL, CLERK, ENABLE, FEED, LOSS, PAYMENT, REALM, Person
from tests.support.written import example


@pytest.fixture
def plain():
    house = House(date="2018-10-01")
    for body in example("filed-example")[1:]:
        house.play(body)
    return house


@pytest.fixture
def house(plain):
    return plain.send("controls.enable", **ENABLE)


def agreed(house, type, data):
    house.play(request := ALICE.command(type, data))
    return house.play(BOB.approve(request)).outcome


def told(played):
    return [(notice["type"], notice["data"]) for notice in map(json.loads, played.notices)]


def test_a_final_command_waits_and_names_those_who_may_approve_it(house):
    played = house.play(ALICE.command("loss.report", LOSS, "loss"))
    assert (played.outcome.waiting, played.outcome.rejected, played.outcome.approvers) == (
        True,
        False,
        ("bob", "carol"),
    )
    [(kind, data)] = told(played)
    assert (kind, data["source"], data["id"], data["approvers"]) == (
        "approval.requested",
        "alice",
        "loss",
        ["bob", "carol"],
    )
    assert played.outputs["notifications"][0].streams == ["notices"]
    _, reason, repeats = played.outcome
    assert reason is repeats is None


def test_it_takes_effect_at_the_approvals_place_as_if_sent_there(house):
    direct = House(date="2018-10-01")
    for body in house.bodies[1:-1]:
        direct.play(body)
    house.play(request := ALICE.command("loss.report", LOSS))
    house.play(FEED.command("payment.record", PAYMENT))
    (kind, decided), *effects = told(house.play(BOB.approve(request, reason="Checked")))
    expected = told(direct.send("payment.record", **PAYMENT).attempt("loss.report", **LOSS))

    assert (kind, decided["source"], decided["decided_by"], decided["decision"]) == (
        "approval.decided",
        "alice",
        "bob",
        "approved",
    )
    assert effects and [(kind, data | {"number": ""}) for kind, data in effects] == [
        (kind, data | {"number": ""}) for kind, data in expected
    ]
    assert house.state("allocation") == direct.state("allocation")


def test_the_owner_may_still_refuse_what_is_approved(house):
    house.play(request := ALICE.command("loss.report", LOSS | {"event": "none"}))
    refusal = house.play(BOB.approve(request)).outcome.reason
    assert "none" in refusal and house.play(request).outcome.reason == refusal


def test_an_approver_needs_both_rights(house):
    house.play(request := ALICE.command("loss.report", LOSS))
    assert "feed may not send command.approve" in house.play(FEED.approve(request)).outcome.reason
    assert "clerk may not send loss.report" in house.play(CLERK.approve(request)).outcome.reason
    assert "clerk may not send loss.report" in house.play(CLERK.decline(request)).outcome.reason
    assert house.play(request).outcome.waiting


@pytest.mark.parametrize("decliner", [ALICE, BOB], ids=["the sender", "another"])
def test_a_declined_command_is_over_for_good(house, decliner):
    house.play(request := ALICE.command("loss.report", LOSS))
    [(_, decided)] = told(house.play(decliner.decline(request, reason="Wrong amount")))
    assert (decided["decision"], decided["decided_by"]) == ("declined", decliner.name)
    for body in request, CAROL.approve(request):
        assert f"declined by {decliner.name}: Wrong amount" in house.play(body).outcome.reason


def test_an_approval_that_came_too_early_cannot_be_replayed_later(house):
    request = ALICE.command("loss.report", LOSS)
    assert "is waiting" in house.play(early := BOB.approve(request)).outcome.reason
    house.play(request)
    assert house.play(early).outcome.rejected and house.play(request).outcome.waiting


@pytest.mark.parametrize(
    ("today", "to", "waits"),
    [("24", "24", False), ("24", "25", False), ("24", "26", True), ("26", "29", False), ("26", "30", True)],
)
def test_a_change_of_date_waits_only_beyond_the_next_business_day(plain, today, to, waits):
    plain.advance(f"2018-10-{today}").send("controls.enable", **ENABLE)
    request = ALICE.command("date.advance", {"date": f"2018-10-{to}"})
    assert plain.play(request).outcome.waiting == waits
    if waits:
        assert plain.state("allocation").today == date(2018, 10, int(today))
        plain.play(BOB.approve(request))
    assert plain.state("allocation").today == date(2018, 10, int(to))


def test_an_approved_change_of_date_makes_the_others_lapse_once(house):
    house.play(CAROL.command("loss.report", LOSS))
    agreed(house, "date.advance", {"date": "2018-11-05"})
    decided = [(data["source"], data["decision"], data["issued_on"]) for data in house.notices("approval.decided")]
    assert decided == [("alice", "approved", "2018-10-24"), ("carol", "lapsed", "2018-10-24")]


def test_todays_date_makes_nothing_lapse_and_a_past_one_is_refused_at_once(house):
    house.play(request := ALICE.command("loss.report", LOSS))
    house.play(BOB.command("date.advance", {"date": "2018-10-24"}))
    assert "in the past" in house.play(BOB.command("date.advance", {"date": "2018-10-23"})).outcome.reason
    assert house.play(request).outcome.waiting


@pytest.mark.parametrize(("day", "waits"), [("2018-10-24", True), ("2018-10-25", False)])
def test_amending_today_is_a_correction(house, day, waits):
    amend = ALICE.command("calendar.amend", {"day": day, "open": False, "reason": "Storm"})
    assert house.play(amend).outcome.waiting == waits


@pytest.mark.parametrize(
    ("operators", "cause"),
    [
        ([ALICE.enrolment, FEED.enrolment], "only alice would be"),
        ([ALICE.enrolment, BOB.enrolment | {"key": ALICE.key}], "bob has the same key as alice"),
        ([ALICE.enrolment, BOB.enrolment | {"name": "Alice"}], "already an operator named alice"),
        ([ALICE.enrolment, BOB.enrolment | {"name": "import"}], "a part of the console"),
        ([ALICE.enrolment, BOB.enrolment | {"may": ["*", "paymnet.*"]}], "paymnet.*, and no command has such a type"),
        ([ALICE.enrolment, BOB.enrolment | {"may": []}], "operators[1].may"),
        ([ALICE.enrolment, BOB.enrolment | {"key": BOB.key[:-4]}], "is not an Ed25519 public key"),
        ([ALICE.enrolment, BOB.enrolment | {"key": b64encode(bytes(32)).decode()}], "anyone could sign"),
    ],
)
def test_controls_that_would_not_hold_are_refused(operators, cause):
    house = House()
    assert cause in house.refused("controls.enable", realm=REALM, operators=operators)
    house.advance("2019-04-01")


def test_controls_go_on_once_and_their_commands_need_them(plain):
    assert "no controls" in plain.refused("operator.enrol", **ALICE.enrolment)
    assert "no controls" in plain.refused("command.approve", source="test", id="1")
    plain.send("controls.enable", **ENABLE)
    assert "already on" in plain.play(ALICE.command("controls.enable", ENABLE)).outcome.reason
    assert "only intake writes" in plain.play(ALICE.command("command.hold", {"approvers": []})).outcome.reason


def test_an_operator_counts_only_once_the_enrolment_is_approved(house):
    dan = Person("dan", "payment.record")
    payment = dan.command("payment.record", PAYMENT)
    house.play(request := ALICE.command("operator.enrol", dan.enrolment))
    assert "dan is not an operator" in house.play(payment).outcome.reason
    house.play(BOB.approve(request))
    assert not house.play(payment).outcome.rejected


def test_a_new_key_revokes_the_old_and_what_it_left_waiting(house):
    house.play(request := CAROL.command("loss.report", LOSS))
    renewed = Person("carol", seed="new")
    agreed(house, "operator.enrol", renewed.enrolment)
    assert "lapsed: the key that signed it was revoked" in house.play(BOB.approve(request)).outcome.reason
    assert "revoked" in house.play(CAROL.command("payment.record", PAYMENT)).outcome.reason
    assert not house.play(renewed.command("payment.record", PAYMENT)).outcome.rejected
    assert "make a new one" in house.play(ALICE.command("operator.enrol", CAROL.enrolment)).outcome.reason


def test_a_lost_right_makes_a_command_lapse(house):
    house.play(request := CAROL.command("loss.report", LOSS))
    agreed(house, "operator.enrol", CAROL.enrolment | {"may": ["payment.*"]})
    assert "carol may no longer send it" in house.play(BOB.approve(request)).outcome.reason


def test_two_approvers_remain_even_if_each_request_was_sound_when_sent(house):
    agreed(house, "operator.revoke", {"name": "clerk"})
    first, second = (ALICE.command("operator.revoke", {"name": name}) for name in ("carol", "bob"))
    assert house.play(first).outcome.waiting and house.play(second).outcome.waiting
    assert not house.play(BOB.approve(first)).outcome.rejected
    assert "only alice would be" in house.play(BOB.approve(second)).outcome.reason
    narrowed = ALICE.command("operator.enrol", BOB.enrolment | {"may": ["loss.*"]})
    assert "only alice would be" in house.play(narrowed).outcome.reason


def test_a_files_ids_count_for_every_operator_and_no_other_ids_do(house):
    first = house.play(ALICE.command("payment.record", PAYMENT, "row", via="import")).outcome
    assert house.play(BOB.command("payment.record", PAYMENT, "row", via="import")).outcome.repeats == first.number
    house.play(BOB.command("payment.record", PAYMENT, "own", via="alice"))
    assert house.play(ALICE.command("payment.record", PAYMENT, "own")).outcome.repeats is None


def test_someone_without_the_right_cannot_use_up_a_files_id(house):
    assert house.play(FEED.command("loss.report", LOSS, "step", via="scenario")).outcome.rejected
    assert house.play(ALICE.command("loss.report", LOSS, "step", via="scenario")).outcome.waiting


def test_a_snapshot_keeps_the_controls_and_a_what_if_drops_them(house):
    agreed(house, "operator.revoke", {"name": "clerk"})
    house.play(ALICE.command("loss.report", LOSS))
    state = house.state("intake")
    assert read_snapshot(service, write_snapshot(service, state, Progress.read(b""))).state == state
    rehearsal = Rehearsal(house.simulation)
    rehearsal.advance(date(2018, 12, 3))
    assert rehearsal.allocation.today == date(2018, 12, 3) and len(state.waiting) == 1


def test_a_house_without_controls_stores_nothing_for_them(plain):
    [(_, accepted)] = plain.play(ALICE.command("payment.record", PAYMENT, via="import")).events("intake")
    assert list(json.loads(accepted.model_dump_json())) == ["source", "id", "number", "digest", "command"]
    assert catalogue.commands()["loss.report"].final and not plain.attempt("loss.report", **LOSS).outcome.waiting


def test_a_record_is_proved_without_replaying_the_rules(house):
    def recorded(body):
        return Proof(house.state("intake")), [dated.event for dated in house.play(body).events("intake")]

    dan, other = Person("dan", "payment.*"), Person("dan", seed="other")
    proof, (hold, waits) = recorded(request := ALICE.command("operator.enrol", dan.enrolment))
    assert proof.flaw(request, [hold, waits]) is None
    assert "not signed" in proof.flaw(bytes(request), [hold, waits])
    assert "not the one that was signed" in proof.flaw(
        request, [hold, waits.model_copy(update={"data": other.enrolment})]
    )

    proof, events = recorded(approval := BOB.approve(request))
    assert proof.flaw(approval, events) is None
    assert "alice could not approve" in proof.flaw(ALICE.approve(request), events)
    assert "not an approval" in proof.flaw(BOB.decline(request), events)
    swapped = events[0].model_copy(update={"command": events[0].command.model_copy(update={"key": other.key})})
    assert "what took effect is not" in proof.flaw(approval, [swapped, *events[1:]])
    widened = events[-1].model_copy(update={"operators": [*events[-1].operators[:-1], Operator(**other.enrolment)]})
    assert "does not ask" in proof.flaw(approval, [*events[:-1], widened])
