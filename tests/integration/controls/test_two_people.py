"""The console on a house under controls."""

import io
import json

import pytest

from tests.support.access import settings_of
from tests.support.operators import ALICE, BOB, CAROL, FEED, LOSS, PAYMENT, REALM

REPORT = ["publish", "loss.report", "--event", "b-default", "--losses", "GSD=1000000"]
PAY = ["publish", "payment.record", "--member", "X", "--division", "GSD", "--amount", "5"]
SCENARIO = """rulebook: ficc
steps:
- {date: 2018-10-24, type: payment.record, member: X, division: GSD, amount: 7}
- {type: loss.report, event: b-default, losses: {GSD: 100}}
- {date: 2018-10-25, type: payment.record, member: X, division: GSD, amount: 9}
"""
REHEARSAL = f"""rulebook: ficc
steps:
- {{date: 2018-10-01, type: member.admit, member: A, division: GSD}}
- type: controls.enable
  realm: rehearsal
  operators: [{{name: alice, key: "{ALICE.key}", may: ["*"]}}, {{name: bob, key: "{BOB.key}", may: ["*"]}}]
- {{type: member.admit, member: B, division: GSD, expect: rejected}}
- {{date: 2018-10-02, type: member.cease_to_act, event: e, member: A, signed_by: alice.key}}
"""
APPROVALS = (
    "- {type: command.approve, signed_by: alice.key, expect: rejected}\n- {type: command.approve, signed_by: bob.key}\n"
)


@pytest.fixture
def waiting(house):
    """The number of a loss that Alice has sent."""
    return house.play([ALICE.command("loss.report", LOSS, "loss")]).commands


def receipts(house):
    notices = map(json.loads, house.notices())
    return [notice["data"]["amount"] for notice in notices if notice["type"] == "payment.received"][2:]


def test_from_new_keys_to_a_signed_payment(plain, console, monkeypatch):
    monkeypatch.setenv("BACKSTOP_KEY_PASSPHRASE", "open sesame")
    [made] = console("keys", "new", "dana", "--json").lines
    assert console("keys", "show", "dana.key.pub").out.strip() == made["key"]
    operators = (
        "--operators",
        "name=dana,key=dana.key.pub,may=*",
        "--operators",
        f"name=bob,key={BOB.key},may=command.* loss.*",
    )
    enabled = console("publish", "controls.enable", "--realm", "live", *operators)
    assert enabled.status == 0 and "one lost key" in enabled.err
    assert console("keys", "list", "--json").lines[0]["operators"][1]["may"] == ["command.*", "loss.*"]
    assert made["fingerprint"] in console("keys", "list").out

    unsigned = console(*PAY)
    assert unsigned.status == 1 and "not signed" in unsigned.err
    monkeypatch.setenv("BACKSTOP_KEY", "dana.key")
    assert console(*PAY).status == 0 and receipts(plain) == ["5.00"]
    monkeypatch.delenv("BACKSTOP_KEY_PASSPHRASE")
    assert "needs its passphrase" in console(*PAY).err and console("status").status == 0


def test_publish_says_that_it_waits_and_for_whom_and_so_do_the_views(house, console):
    ran = console(*REPORT, "--key", "alice.key", "--id", "loss")
    assert ran.status == 0 and "waiting for approval by bob or carol" in ran.out and "1,000,000.00" in ran.err
    [again] = console(*REPORT, "--key", "alice.key", "--id", "loss", "--json").lines
    assert (again["outcome"], again["approvers"]) == ("waiting", ["bob", "carol"])
    [listed] = console("approvals", "--json").lines
    assert (listed["number"], listed["source"], listed["data"]) == (again["repeats"], "alice", LOSS)
    for view in ["status"], ["watch", "--once"]:
        assert console(*view, "--json").lines[0]["approvals"] == [listed]
        assert "Waiting for approval" in console(*view).out


@pytest.mark.parametrize(("typed", "status"), [("y\n", 0), ("n\n", 1), ("", 1)])
def test_approve_shows_the_command_and_its_effects_and_then_asks(house, waiting, console, monkeypatch, typed, status):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    ran = console("approve", waiting, "--key", "bob.key")
    shown = ran.err.partition("[y/N]")[0]
    assert "loss.report from alice" in shown and "$1,000,000.00" in shown and "loss_allocation.notice" in shown
    assert (ran.status, house.commands) == (status, waiting + 1 - status)


def test_approve_asks_again_if_the_effects_change_meanwhile(house, waiting, console, monkeypatch):
    class Slow(io.StringIO):
        def readline(self):
            if house.commands == waiting:
                house.play([another := BOB.command("loss.report", LOSS), CAROL.approve(another)])
            return super().readline()

    monkeypatch.setattr("sys.stdin", Slow("y\nn\n"))
    ran = console("approve", "loss", "--key", "bob.key")
    assert ran.status == 1 and "the effects have changed" in ran.err and house.commands == waiting + 2


def test_decline_shows_what_it_prevents_and_ends_the_wait(waiting, console):
    ran = console("decline", "alice", "loss", "--key", "bob.key", "--reason", "Too early", "--yes")
    assert ran.status == 0 and "loss_allocation.notice" in ran.err
    assert "No command is waiting" in console("approvals").out
    assert "declined by bob: Too early" in console("approve", waiting, "--key", "carol.key", "--yes").err


def test_a_decision_that_cannot_count_is_not_sent(house, waiting, console):
    for arguments, status, cause in [
        ([waiting, "--key", "alice.key"], 1, "nobody may approve their own"),
        ([waiting, "--key", "feed.key"], 1, "feed may not send command.approve"),
        ([waiting], 2, "give --key"),
        ([waiting + 9, "--key", "bob.key"], 1, "is waiting"),
    ]:
        ran = console("approve", *arguments, "--yes")
        assert ran.status == status and cause in ran.err
    assert house.commands == waiting


def test_a_commands_own_fields_keep_their_flags(house, waiting, console):
    approve = "publish", "command.approve", "--source", "alice", "--id", "loss", "--command-id", "mine"
    assert console(*approve, "--key", "bob.key", "--json").lines[0]["id"] == "mine"
    console("keys", "new", "erin")
    enrol = "publish", "operator.enrol", "--name", "erin", "--key", "erin.key.pub", "--may", "loss.*,cclf.*"
    assert "waiting" in console(*enrol, "--signing-key", "alice.key").out
    assert console("approvals", "--json").lines[0]["data"]["may"] == ["loss.*", "cclf.*"]


def test_a_dry_run_shows_the_effects_with_a_key_or_without(house, console):
    sent, signed, unsigned = (
        house.commands,
        console(*REPORT, "--dry-run", "--key", "alice.key"),
        console(*REPORT, "--dry-run"),
    )
    assert (signed.status, unsigned.status, house.commands) == (0, 1, sent)
    assert "would be waiting for approval by bob or carol" in signed.out and "want of a signature" in unsigned.err
    assert "1,000,000.00" in signed.out and "1,000,000.00" in unsigned.out


def test_a_scenario_stops_at_a_step_that_waits_and_another_person_can_carry_on(house, console, tmp_path):
    (tmp_path / "s.yaml").write_text(SCENARIO)
    for person in "alice", "bob":
        ran = console("publish", "s.yaml", "--key", f"{person}.key")
        assert ran.status == 1 and "later steps not sent: 2" in ran.err and receipts(house) == ["7.00"]
    [first] = console("approvals", "--json").lines
    console("decline", first["number"], "--key", "bob.key", "--yes")
    assert console("publish", "s.yaml", "--key", "alice.key").status == 1
    [second] = console("approvals", "--json").lines
    console("approve", second["number"], "--key", "bob.key", "--yes")
    assert console("publish", "s.yaml", "--key", "carol.key").status == 0 and receipts(house) == ["7.00", "9.00"]


def test_a_scenario_can_rehearse_controls(console, tmp_path):
    (tmp_path / "s.yaml").write_text(REHEARSAL)
    ran = console("simulate", "s.yaml")
    assert ran.status == 1 and "member.cease_to_act is waiting for approval by bob" in ran.err
    (tmp_path / "s.yaml").write_text(REHEARSAL + APPROVALS)
    ran = console("simulate", "s.yaml", "--json")
    assert ran.status == 0, ran.err
    assert [notice["data"]["decided_by"] for notice in ran.lines if notice["type"] == "approval.decided"] == ["bob"]


def test_a_dead_letter_is_signed_only_from_a_file_and_only_by_its_sender(house, console, tmp_path):
    [number] = house.client.send([bytes(FEED.command("payment.record", PAYMENT))])
    house.notices()
    (tmp_path / "letter.json").write_text(console("dead-letters", "show", number).out)
    resend = "dead-letters", "resend", number
    assert console(*resend, "--key", "feed.key").status == 2
    assert "cannot sign as feed" in console(*resend, "--file", "letter.json", "--key", "bob.key").err
    assert console(*resend, "--file", "letter.json", "--key", "feed.key").status == 0 and receipts(house) == ["5.00"]


def test_each_person_can_have_a_redis_login(house, console, server):
    *_, login = console("acl", "secrets", "--person", "alice", "--address", server.url, "--apply", "--json").lines
    url = settings_of(login["file"])["BACKSTOP_REDIS_URL"]
    assert login["user"] == "test.person-alice" and REALM in console("keys", "list", "--redis-url", url).out
    assert console(*PAY, "--key", "alice.key", "--redis-url", url).status == 0
    assert console("log", "--redis-url", url).status == 0
    assert console("acl", "secrets", "--remove-person", "alice", "--apply").status == 0
    assert console("approvals", "--redis-url", url).status == 3


def test_a_file_that_two_people_import_is_paid_once(house, console, tmp_path):
    (tmp_path / "paid.csv").write_text("member,division,amount,reference\nX,GSD,3.00,w-1\nY,GSD,4.00,w-2\n")
    unsigned = console("import", "payments", "paid.csv")
    assert unsigned.status == 2 and "give --key" in unsigned.err
    assert "Rows loaded: 2" in console("import", "payments", "paid.csv", "--key", "feed.key").out
    assert "Loaded before: 2" in console("import", "payments", "paid.csv", "--key", "bob.key").out
    assert receipts(house) == ["3.00", "4.00"]
    assert [(line["signed"], line["via"]) for line in console("log", "--person", "feed", "--json").lines] == [
        (True, "import")
    ] * 2


def test_a_withdrawal_is_previewed_and_waits_only_as_a_correction(house, console):
    withdraw = "publish", "withdrawal.submit", "--member", "Y", "--division", "GSD", "--key", "alice.key"
    withdraw += "--effective-date", "2018-10-30"
    ordinary = console(*withdraw).out
    assert "withdrawal.submit" in ordinary and "waiting" not in ordinary
    backdated = console(*withdraw, "--received-on", "2018-10-16")
    assert "waiting for approval" in backdated.out and "Approved now, it would" in backdated.err
