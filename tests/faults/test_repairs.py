"""Stray writes and deletions: each makes a service unwell, with the cause, and `repair` loses nothing."""

import json

import pytest

from backstop import streams
from backstop.client import Client
from backstop.runtime import host
from backstop.runtime.address import BadUrl
from backstop.runtime.records import Damaged
from backstop.topology import SERVICES
from backstop_admin.backups.file import Backup
from tests.support.books import book, command, opening
from tests.support.live import ROOT, until
from tests.support.written import Written, example

CRISIS = example("filed-example")
GREATEST = streams.GREATEST_ID
NEARLY = b"18446744073709551615-18446744073709551614"


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(host, "RECHECK_SECONDS", 0.2)


def payment(member="X"):
    return command("payment.record", member=member, division="GSD", amount="1")


def assert_as_undisturbed(hosted, console, bodies):
    hosted.settle()
    for stream, entries in Written().send(bodies).streams.items():
        if stream.startswith(("notices", "events")):
            assert list(hosted.client.entries(stream)) == entries, stream
    assert console("verify", "--strict").status == 0


@pytest.mark.parametrize("before", [0, 3])
def test_the_greatest_id_blocks_intake_with_the_cure_and_its_commands_keep_their_places(hosted, console, before):
    bodies, key = [*opening(2), book(1), book(2), b"later"], hosted.client.key("commands")
    hosted.start().client.send(bodies[:before])
    hosted.client.redis.xadd(key, {"json": bodies[before]}, id=NEARLY)
    hosted.client.send([bodies[before + 1]])
    until(lambda: "run `backstop repair`" in hosted.health("intake").detail)
    assert not hosted.health("intake").healthy
    with pytest.raises(Damaged, match="no id left"):
        hosted.client.send([b"refused"])

    assert f"Moved the command at {GREATEST.decode()}" in console("repair").out
    hosted.client.send(bodies[before + 2 :])
    assert_as_undisturbed(hosted, console, bodies)
    until(lambda: hosted.health("intake").healthy)


def old_house_ending_with_the_greatest_id(hosted):
    """As release 7ecd1f1 leaves it, which took that command in."""
    entries = list(Backup(ROOT / "tests/stored/format-1/filed-example.backup").entries())
    last = [entry_id for stream, (entry_id, _) in entries if stream == "commands"][-1]
    for stream, (entry_id, fields) in entries:
        if stream == "progress:intake":
            fields = {b"json": fields[b"json"].replace(last, GREATEST)}
        moved = stream == "commands" and entry_id == last
        hosted.client.redis.xadd(hosted.client.key(stream), fields, id=GREATEST if moved else entry_id)


@pytest.mark.parametrize("cure", ["repair", "restore"])
def test_a_house_of_format_1_that_took_in_the_greatest_id_opens_and_is_cured(hosted, console, tmp_path, cure):
    old_house_ending_with_the_greatest_id(hosted)
    assert console("backup", tmp_path / "b").status == console("status").status == 0
    if cure == "repair":
        hosted.start()
        until(lambda: all(hosted.client.progress(service).is_settled for service in SERVICES))
        assert hosted.health("intake").state == "blocked"
        assert console("verify").status == console("repair").status == 0
    else:
        hosted.client.redis.flushall()
        assert console("restore", tmp_path / "b").status == 0
        hosted.start()
    assert not hosted.client.outcomes(hosted.play([payment()]))[0].rejected
    assert console("verify").status == 0


@pytest.mark.parametrize("when", ["idle", "stopped", "written"])
def test_a_deleted_members_stream_is_never_begun_again_and_is_made_whole(hosted, console, monkeypatch, when):
    if when == "written":
        monkeypatch.setattr(host, "RECHECK_SECONDS", 60)
    bodies = [*CRISIS, command("member.admit", member="LATE", division="GSD"), payment()]
    hosted.start().play(bodies[:-1])
    if when == "stopped":
        hosted.stop("notifications")
    hosted.client.redis.delete(hosted.client.key("notices:X"))
    if when != "idle":
        hosted.play(bodies[-1:], ["allocation"]) if when == "written" else hosted.start("notifications")
    assert "notices:X has lost its notices: run `backstop repair`" in hosted.fault("notifications")
    assert hosted.stored("notices:X") == []

    assert len(console("repair", "--json").lines[0]["repairs"]) == 1
    hosted.start("notifications").client.send([] if when == "written" else bodies[-1:])
    assert_as_undisturbed(hosted, console, bodies)


def test_a_members_stream_that_a_house_of_format_1_has_lost_is_noticed(hosted, console):
    console("restore", ROOT / "tests/stored/format-1/filed-example.backup")
    had = hosted.stored("notices:X")
    hosted.client.redis.delete(hosted.client.key("notices:X"))
    assert "notices:X has lost" in hosted.start("notifications").fault("notifications")
    console("repair")
    assert hosted.stored("notices:X") == had


@pytest.mark.parametrize(
    ("name", "service"),
    [
        ("notices:X", "notifications"),
        ("notices", "notifications"),
        ("events:margin", "margin"),
        ("progress:cclf", "cclf"),
        ("commands", "intake"),
    ],
)
def test_a_key_of_the_wrong_type_is_named_and_set_aside(hosted, console, name, service):
    key, redis = hosted.client.key(name), hosted.client.redis
    if name != "commands":
        hosted.client.send(CRISIS)
    redis.set(key, "someone's data")
    assert f"{name} is a key of the wrong type" in hosted.start().fault(service)
    hosted.stop()
    assert "was a string" in console("repair").out
    assert [redis.get(aside) for aside in redis.scan_iter("*set-aside*")] == [b"someone's data"]
    hosted.client.send(CRISIS if name == "commands" else [])
    assert_as_undisturbed(hosted.start(), console, CRISIS)


def test_a_snapshot_or_health_key_of_the_wrong_type_stops_nothing_and_health_names_its_own(hosted, console):
    hosted.client.redis.rpush(hosted.client.key("snapshot:intake"), "x")
    hosted.client.redis.set(hosted.client.key("health:intake"), "x")
    hosted.start().play(opening(1))
    assert console("status").status == 0
    assert "health:intake is a key of the wrong type" in console("health", "intake").out


@pytest.mark.parametrize("options", ["protocol=2", "protocol=3", "legacy_responses=false"])
def test_the_protocol_in_the_url_changes_nothing(server, live, console, options):
    live.env["BACKSTOP_REDIS_URL"] = url = f"{server.url}?{options}"
    notices = [body for _, body in Written().send(CRISIS).load(server.redis).streams["notices"]]
    assert console("notices", "--json", "--redis-url", url).lines == [json.loads(body) for body in notices]
    if options == "protocol=3":
        with Client(url, "test") as client:
            live.start("intake").client.outcomes(client.send([b"first"]))
            # Its subscriber is blocked in a read, and so will ring. Otherwise only the recheck would find a command.
            until(lambda: any(each["cmd"] == "xread" and "b" in each["flags"] for each in server.redis.client_list()))
            assert all(client.outcomes(client.send([b"next"]))[0].rejected for _ in range(3))
        assert "Traceback" not in live.log("intake")


def test_a_protocol_that_there_is_not_is_refused():
    with pytest.raises(BadUrl, match="2 or 3"):
        Client("redis://127.0.0.1:1?protocol=4", "test")
