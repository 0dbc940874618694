"""Houses that release 7ecd1f1 wrote, under this one: upgrade, `verify`, backup, restore and restatements."""

import json
from decimal import Decimal
from itertools import islice

import pytest

from backstop.client import Client
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.envelope import write_command
from backstop.rulebooks.rulebook import Rulebook, later_parameters
from backstop.runtime.records import EDITION
from backstop.service import Refusal
from backstop_admin.audit.cut import take_cut
from backstop_admin.audit.restatements import find_restatements
from backstop_admin.backups.file import write_backup
from backstop_views.explaining.explanation import explain_notice
from backstop_views.sources.live import LiveSource
from backstop_views.wiring import load_service
from tests.faults.crisis import crisis
from tests.support.editions import INTERRUPTED, inherited, move_a_spare_cent
from tests.support.tampering import difference, edit, place, rehash, verified
from tests.support.written import Written, console_on

PAYMENT = write_command("payment.record", {"member": "X", "division": "GSD", "amount": "1.00"}, source="t", id="1")


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


@pytest.fixture
def house():
    return inherited("filed-example").send([PAYMENT])


@pytest.mark.parametrize("name", INTERRUPTED)
def test_a_house_in_mid_crisis_goes_through_upgrade_commands_backup_and_restore(name, live, console, tmp_path):
    house, script = inherited(name), list(islice(crisis(), 69))
    positions = {service: worker.position for service, worker in house.workers.items() if worker.position}
    stored = {stream: list(entries) for stream, entries in house.streams.items() if "progress" not in stream}
    house.send(script[len(stored["commands"]) : 59]).load(live.client.redis, "upgraded")

    assert console("backup", tmp_path / "upgraded.backup", "--house", "upgraded").status == 0
    assert console("restore", tmp_path / "upgraded.backup").status == 0
    restored = Written(take_cut(live.client)).send(script[59:])
    assert {stream: restored.streams[stream][: len(entries)] for stream, entries in stored.items()} == stored
    assert restored.streams["notices"] == house.send(script[59:]).streams["notices"]

    restored.load(live.client.redis, "later")
    (report,) = console("verify", "--json", "--house", "later").lines
    assert (report["verified"], report["edition"], report["not_replayed"]) == (True, EDITION, positions)
    losses = [json.loads(body)["data"]["losses"]["GSD"] for body in script if b'"loss.report"' in body]
    assert (report["reconciled_to"], Decimal(report["money"]["reported"])) == (69, sum(map(Decimal, losses)))


def test_a_correction_reaches_a_loss_that_was_reported_before_the_upgrade():
    house = inherited("filed-example")
    issued = len(house.streams["notices"])
    revision = {"event": "b-default", "losses": {"GSD": "112000000.00", "MBSD": "150000000.00"}, "reason": "overstated"}
    house.send([write_command("loss.revise", revision, source="t", id="revise")])
    notices = [json.loads(body) for _, body in house.streams["notices"][issued:]]
    credits = {n["data"]["member"]: Decimal(n["data"]["amount"]) for n in notices if n["type"].endswith(".credit")}
    # $88 million less, of which X has 0.8 in 8.8. A's loss had used all of the contribution.
    assert (sum(credits.values()), credits["X"]) == (88_000_000, 8_000_000)
    assert verified(house).money.totals["reported"] == 612_000_000_00


def test_verify_passes_over_what_other_rules_decided_and_lists_the_difference(monkeypatch, server, console):
    move_a_spare_cent(monkeypatch)
    inherited("filed-example").send([PAYMENT]).load(server.redis)
    ran = console("verify", "--strict", "--restatements", "--json")
    rows = ran.lines[0]["restatements"]["amounts"]
    assert ran.status == 0 and {row["figure"] for row in rows} == {"loss allocation"}
    # Each loss is split in each division, so no member is out by more than two cents, and they cancel.
    assert {abs(Decimal(row["difference"])) for row in rows} <= {Decimal("0.01"), Decimal("0.02")}
    assert sum(Decimal(row["today"]) - Decimal(row["noticed"]) for row in rows) == 0
    text = console("verify", "--restatements").out
    assert "Not replayed" in text and "charged differently" in text and "-0.0" in text


def test_nothing_is_to_be_restated_in_a_house_that_this_edition_decided():
    found = find_restatements(Written().send([*islice(crisis(), 29), b"unreadable"]).cut())
    assert found == (30, [], [])


@pytest.mark.parametrize(
    ("name", "kind", "field", "figure"),
    [
        ("margin-to-default", "margin.required_fund_deposit", "required", "Required Fund Deposit"),
        ("cclf-default", "cclf.amounts", "total", "CCLF Individual Total Amount"),
    ],
)
def test_deposits_and_cclf_amounts_are_compared_too(name, kind, field, figure):
    house = Written().send([body for _, body in inherited(name).streams["commands"]])
    entries = house.streams["notices"]
    at = max(at for at, (_, body) in enumerate(entries) if json.loads(body)["type"] == kind)
    notice = json.loads(entries[at][1])
    notice["data"][field] = str(Decimal(notice["data"][field]) + 5)
    entries[at] = entries[at][0], json.dumps(notice).encode()
    (row,) = find_restatements(house.cut()).amounts
    assert (row.figure, row.member, row.difference.cents) == (figure, notice["data"]["member"], -500)


def test_a_charge_is_compared_net_of_its_credits():
    house = Written().send(islice(crisis(), 19))
    notices = house.streams["notices"]
    charge = next(json.loads(body) for _, body in notices if b'"loss_allocation.notice"' in body)
    for kind, amount in (("loss_allocation.notice", "7.00"), ("loss_allocation.credit", "4.00")):
        notice = charge | {"type": kind, "data": charge["data"] | {"amount": amount}}
        notices.append((b"%d-0" % (len(notices) + 1), json.dumps(notice).encode()))
    (row,) = find_restatements(house.cut()).amounts
    assert (row.member, row.date, row.difference.cents) == (charge["data"]["member"], "2019-03-05", -300)


def test_a_command_that_todays_rules_would_refuse_is_named(house, monkeypatch):
    def refuse(state, command):
        raise Refusal("no payments")

    monkeypatch.setitem(load_service("allocation").rules, RecordPayment, [refuse])
    assert find_restatements(house.cut()).refused[-1] == (len(house.streams["commands"]), "no payments")


def test_every_old_stream_is_checked_for_an_edit_and_a_deletion(house):
    for stream, entries in list(house.streams.items()):
        if not entries or stream.startswith(("progress", "commands")):
            continue
        whole, middle = list(entries), (len(entries) - 1) // 2
        entry_id, body = whole[middle]
        entries[middle] = entry_id, body.replace(b'"1.0"', b'"1.1"')
        assert place(difference(house)) == (stream, entry_id.decode())
        del entries[middle]
        assert difference(house).stream == stream
        entries[:] = whole


@pytest.mark.parametrize(
    ("stream", "old", "new", "named"),
    [
        ("commands", b'"GSD": "200000000.00"', b'"GSD": "100000000.00"', "events:intake"),
        ("commands", b'"source": "ops"', b'"source": "other"', "events:intake"),
        ("commands", b'{"member": "?"}', b'{"member": "!"}', "dead-letters"),
        ("dead-letters", b'"reason":"', b'"reason":"x', "dead-letters"),
        ("notices", b"Received $125", b"Received $925", "notices"),
        ("events:intake", b'"corporation":"', b'"corporation":"X', "events:membership"),
        ("events:intake", b'"first_number":', b'"first_number":1', "events:intake"),
        ("events:membership", b'"reported":"', b'"reported":"1', "events:contribution"),
        ("events:allocation", b'"reported":"', b'"reported":"1', "events:allocation"),
        ("events:allocation", b'"amount":"125822368.42"', b'"amount":"25822368.42"', "events:allocation"),
        ("events:allocation", b'"businessdate":"20', b'"businessdate":"19', "events:allocation"),
        ("events:allocation", b'"source":"ops"', b'"source":"other"', "events:allocation"),
    ],
)
def test_an_old_entry_that_is_edited_is_found_even_with_every_hash_recomputed(house, stream, old, new, named):
    edit(house, stream, old, new)
    if stream.startswith("events:"):
        rehash(house, stream.removeprefix("events:"))
    assert difference(house).stream == named


def test_a_stored_rulebook_goes_by_the_defaults_of_later_parameters(house):
    opened = next(body for _, body in house.streams["events:intake"] if b'"type":"house.opened"' in body)
    stored = json.loads(opened)["data"]["rulebook"]
    del stored["loss_allocation"]["broker_limit"]
    gained = dict(later_parameters(Rulebook.model_validate_json(json.dumps(stored))))
    assert gained.pop("loss_allocation.broker_limit") is None
    assert gained == dict(later_parameters(verified(house).rulebook))
    assert not dict(later_parameters(verified(Written().send(islice(crisis(), 1))).rulebook))


def test_a_damaged_house_is_worked_out_again_from_a_backup_and_its_own_later_commands(live, console, tmp_path):
    house, sound, damaged = inherited("scattered"), tmp_path / "sound.backup", tmp_path / "damaged.backup"
    write_backup(house.cut(), sound)
    notices = list(house.send(islice(crisis(), 48, 62)).streams["notices"])
    del house.streams["events:allocation"][-9:], house.streams["notices"][3]
    write_backup(house.cut(), damaged)
    assert console("restore", sound, "--commands-from", damaged).status == 0
    again = Written(take_cut(live.client)).send([])
    assert again.streams["notices"] == notices
    verified(again)


def test_commands_are_not_added_from_another_history_or_for_other_rules_to_decide_again(server, console, tmp_path):
    other = Written().send(islice(crisis(seed=1), 30))
    write_backup(other.cut(), tmp_path / "other.backup")
    for later, reason in [(tmp_path / "other.backup", "does not begin"), (INTERRUPTED["scattered"], "earlier edition")]:
        ran = console("restore", INTERRUPTED["allocation-behind"], "--commands-from", later)
        assert (ran.status, server.redis.keys()) == (2, []) and reason in ran.err


@pytest.mark.parametrize("name", ["cclf-default", "margin-to-default", "nscc-mutual-funds"])
def test_each_kind_of_notice_of_an_earlier_edition_is_explained(name, server):
    inherited(name).send([]).load(server.redis)
    with Client(server.url, "test") as client:
        source = LiveSource(client)
        notices = map(json.loads, source.notices())
        latest = {notice["type"]: notice for notice in notices if "$" in notice["data"]["text"]}
        records = [explain_notice(source, notice).record for notice in latest.values()]
    assert len(records) > 3 and all(record["steps"] or record["working"] for record in records)


def test_views_show_what_was_noticed_when_todays_rules_give_another_amount(monkeypatch, server, console, tmp_path):
    inherited("filed-example").send([PAYMENT]).load(server.redis)
    demands = [line["data"] for line in console("notices", "--json").lines if line["type"] == "loss_allocation.notice"]
    statement = console("statement", "X", "--json").out
    move_a_spare_cent(monkeypatch)
    differing = []
    for demand in demands:
        [explained] = console("explain", demand["number"], "--json").lines
        assert explained["amount"] == demand["amount"]
        if explained.get("amount_today") not in (None, demand["amount"]):
            assert abs(Decimal(explained["amount_today"]) - Decimal(demand["amount"])) == Decimal("0.01")
            differing.append(demand["number"])
    assert differing and "no longer give" in console("explain", differing[0]).out
    assert console("statement", "X", "--json").out == statement
    monkeypatch.chdir(tmp_path)
    assert console("report").status == 0
