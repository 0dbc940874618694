"""Signed entries, added with a plain XADD to a real server."""

import json
import shutil
import subprocess
from decimal import Decimal

import pytest

from backstop.client import Client
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.controls import ApproveCommand
from backstop.contracts.commands.losses import ReportLoss
from backstop.contracts.entry import Signed
from backstop.contracts.envelope import write_command
from backstop.keys import BadKey
from backstop.topology import SERVICES
from backstop_admin.audit.cut import Cut, take_cut
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.verification import Verification
from tests.support.live import PATIENCE, ROOT
from tests.support.operators import ALICE, BOB, CAROL, ENABLE, FEED, LOSS, PAYMENT, REALM, Person
from tests.support.written import example


def add(client, body):
    fields = {"json": bytes(body)} | ({"signature": body.signature} if isinstance(body, Signed) else {})
    client.redis.xadd(client.key("commands"), fields)
    number = client.redis.xlen(client.key("commands"))
    client.wait(SERVICES, number)
    return client.outcomes(range(number, number + 1))[0]


def without_effect(client, body):
    """The outcome of an entry after which no service but intake has a new event, and there is no new notice."""
    keys = [client.key(name) for name in ("notices", *(f"events:{service}" for service in SERVICES[1:]))]
    client.wait(SERVICES, client.redis.xlen(client.key("commands")))
    before, outcome = [*map(client.redis.xlen, keys)], add(client, body)
    assert [*map(client.redis.xlen, keys)] == before
    return outcome


def demanded(notices):
    demands = (notice for notice in map(json.loads, notices) if notice["type"] == "loss_allocation.notice")
    return sum(Decimal(notice["data"]["amount"]) for notice in demands)


def test_what_is_not_properly_signed_is_a_dead_letter_and_leaves_its_id_free(house):
    good = FEED.command("payment.record", PAYMENT, "wire-1")
    forgeries = [
        (bytes(good), "not signed"),
        (Signed.of(good.replace(b"5.00", b"6.00"), good.signature), "was altered"),
        (Signed.of(good + b" ", good.signature), "was altered"),
        (FEED.sign(bytes(good), "rehearsal"), "another realm"),
        (ALICE.sign(bytes(good)), "another key"),
        (Signed.of(good, b""), "not feed's"),
        (Signed.of(good, b"\xff not base64"), "not feed's"),
        (Person("stranger").command("payment.record", PAYMENT), "stranger is not an operator"),
    ]
    for body, cause in forgeries:
        assert cause in without_effect(house.client, body).reason
    assert house.client.redis.xlen(house.client.key("dead-letters")) == len(forgeries)
    assert add(house.client, good)[1:] == (None, None)


def test_a_replayed_entry_changes_nothing(house):
    client, payment, loss = house.client, FEED.command("payment.record", PAYMENT), ALICE.command("loss.report", LOSS)
    paid, held = add(client, payment), add(client, loss)
    assert without_effect(client, payment).repeats == paid.number
    again = without_effect(client, loss)
    assert (again.repeats, again.waiting, again.approvers) == (held.number, True, ("bob", "carol"))
    approved = add(client, approval := BOB.approve(loss))
    for body in loss, approval:
        outcome = without_effect(client, body)
        assert (outcome.repeats, outcome.waiting, outcome.rejected) == (approved.number, False, False)


def test_a_command_outside_its_signers_rights_is_rejected(house):
    reason = without_effect(house.client, FEED.command("loss.report", LOSS)).reason
    assert reason == "feed may not send loss.report, only payment.*"


def test_a_revoked_key_changes_nothing(house):
    house.play([request := ALICE.command("operator.revoke", {"name": "feed"}), BOB.approve(request)])
    number, reason = house.commands, without_effect(house.client, FEED.command("payment.record", PAYMENT)).reason
    assert reason == f"it is signed with a key of feed that command {number} revoked"


def test_nobody_approves_their_own_command_and_nobody_a_second_time(house):
    before = demanded(house.notices())
    add(house.client, loss := ALICE.command("loss.report", LOSS))
    assert "nobody may approve their own" in without_effect(house.client, ALICE.approve(loss)).reason
    assert demanded(house.notices()) == before
    add(house.client, BOB.approve(loss))
    for second in BOB, CAROL:
        assert "was approved by bob" in without_effect(house.client, second.approve(loss)).reason
    assert demanded(house.notices()) == before + 1_000_000


def test_an_approval_after_the_lapse_changes_nothing(house):
    house.play([loss := ALICE.command("loss.report", LOSS), BOB.command("date.advance", {"date": "2018-10-25"})])
    for body in BOB.approve(loss), loss:
        assert "lapsed: the date changed from 2018-10-24" in without_effect(house.client, body).reason


def test_a_crash_between_request_and_approval_loses_nothing(live, server):
    live.start()
    enable, loss = write_command("controls.enable", ENABLE, source="test", id="1"), ALICE.command("loss.report", LOSS)
    assert live.client.outcomes(live.client.send([*example("filed-example"), enable, loss]))[-1].waiting
    live.settle()
    before = demanded(live.notices())
    for service in SERVICES:
        live.kill(service)
    server.kill()
    server.start()

    numbers = live.client.send([BOB.approve(loss), CAROL.approve(loss)])
    live.start().settle()

    assert [outcome.rejected for outcome in live.client.outcomes(numbers)] == [False, True]
    assert demanded(live.notices()) == before + 1_000_000
    kinds = [json.loads(body)["type"] for body in live.notices()]
    assert (kinds.count("approval.requested"), kinds.count("approval.decided")) == (1, 1)


def test_verify_checks_every_signature_and_a_backup_keeps_them(house, console, tmp_path):
    house.play([FEED.command("payment.record", PAYMENT), loss := ALICE.command("loss.report", LOSS), BOB.approve(loss)])
    house.notices()
    assert console("backup", "house.backup").status == console("restore", "house.backup", "--house", "copy").status == 0
    assert console("verify", "--strict").status == console("verify", "--strict", "--house", "copy").status == 0
    cut = take_cut(house.client)
    for back in 1, 2, 3:
        for signature in {}, {b"signature": ALICE.sign(b"something else").signature}:
            held = {stream: list(cut.entries(stream)) for stream in cut.lengths}
            entry_id, fields = held["commands"][-back]
            held["commands"][-back] = entry_id, {b"json": fields[b"json"]} | signature
            with pytest.raises(Difference) as found:
                Verification(Cut.holding("test", held)).run()
            assert found.value.command == house.commands + 1 - back


def test_the_client_finds_its_name_and_the_realm_and_signs(house, tmp_path):
    add(house.client, b"junk")
    with (
        Client(house.url, "test", key=ALICE.save(tmp_path)) as alice,
        Client(house.url, "test", key=BOB.save(tmp_path)) as bob,
    ):
        assert alice.publish(ReportLoss(event="b-default", losses={"GSD": 100}), id="loss").approvers == (
            "bob",
            "carol",
        )
        assert not bob.publish(ApproveCommand(source="alice", id="loss")).rejected
        bob.source = "alice"
        with pytest.raises(BadKey, match="is bob's, and cannot sign as alice"):
            bob.publish(RecordPayment(member="X", division="GSD", amount=1))
    with (
        Client(house.url, "test", key=Person("stranger").save(tmp_path)) as stranger,
        pytest.raises(BadKey, match="no operator"),
    ):
        stranger.publish(RecordPayment(member="X", division="GSD", amount=1))


def test_a_client_with_a_key_goes_on_working_when_controls_come_on(plain, tmp_path):
    with Client(plain.url, "test", source="feed", key=FEED.save(tmp_path)) as feed:
        first = feed.publish(payment := RecordPayment(member="X", division="GSD", amount=1), id="1")
        plain.send("controls.enable", **ENABLE)
        assert feed.publish(payment, id="1").repeats == first.number and not feed.publish(payment).rejected


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_the_node_example_signs(house, tmp_path):
    script = ROOT / "examples" / "subscribers" / "signed_payment.mjs"
    arguments = house.url, "test", REALM, "feed", FEED.save(tmp_path), "reçu", "X", "GSD", "0.07"
    subprocess.run(["node", script, *arguments], check=True, timeout=PATIENCE)
    receipt = json.loads(house.notices()[-1])
    assert (receipt["type"], receipt["data"]["amount"]) == ("payment.received", "0.07")
