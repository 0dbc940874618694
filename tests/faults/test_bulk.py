"""Bulk commands: how they are stored, and that nothing reads more than a page of them at once."""

import gzip
import json
from time import sleep

import pytest

from backstop import streams
from backstop.client import Client
from backstop.contracts import entry
from backstop.contracts.entry import Signed
from backstop.contracts.envelope import read_command
from backstop.contracts.packing import BULK_BYTES
from backstop.runtime import host, pages, reads, snapshots
from backstop.topology import SERVICES
from backstop_views.replica import Replica
from backstop_views.sources.live import LiveSource
from tests.faults.proxy import Proxy
from tests.support.books import book, command, members, opening
from tests.support.live import until
from tests.support.operators import ALICE, BOB, ENABLE
from tests.support.written import Written


def test_a_position_row_takes_under_40_bytes_in_all_streams_and_means_what_a_plain_one_does(server, hosted, console):
    setup, books = opening(8), [book(8, seed=day) for day in range(3)]
    hosted.start().play(setup)
    before = used(hosted)
    hosted.play(books)
    assert (used(hosted) - before) / (3 * 8 * 500) < 40

    sent = [fields for _, fields in hosted.stored("commands")]
    assert [fields[b"json"] for fields in sent[:-3]] == setup
    assert [gzip.decompress(fields[b"gzip"]) for fields in sent[-3:]] == books
    plain = Written().send(setup + books)
    for stream in map(streams.events, SERVICES):
        assert list(hosted.client.entries(stream)) == plain.streams[stream]
    assert LiveSource(hosted.client).command(len(sent)) == read_command(books[-1])[1]
    assert hosted.client.outcomes(hosted.play(books[:1]))[0].repeats == len(setup) + 1
    assert console("log", "--json").out.count("margin.record_positions") == 4
    assert console("verify", "--strict", "--restatements").status == 0


def used(hosted):
    keys = hosted.client.redis.scan_iter(_type="stream")
    return sum(hosted.client.redis.memory_usage(key, samples=0) for key in keys)


def test_plain_and_packed_books_survive_a_backup_and_reach_a_margin_that_was_down(hosted, console, tmp_path):
    others = [service for service in SERVICES if service not in ("margin", "notifications")]
    setup, packed, plain = opening(2), book(2), book(2, seed=1)
    hosted.start(*others).play([*setup, packed], others)
    hosted.client.redis.xadd(hosted.client.key("commands"), {"json": plain})
    hosted.settle(others)
    expected = Written().send([*setup, packed, plain]).workers["margin"].decider.state
    assert Replica(hosted.client).states["margin"] == expected

    assert console("backup", tmp_path / "b").status == 0
    hosted.stop().client.redis.flushall()
    assert console("restore", tmp_path / "b").status == 0
    hosted.start().settle()
    assert LiveSource(hosted.client).state("margin") == expected
    assert console("backup", tmp_path / "c").status == console("verify", tmp_path / "c", "--strict").status == 0


def test_a_packed_command_keeps_its_signature_and_may_wait_for_approval(hosted, console):
    data = json.loads(book(1))["data"]
    signed, padding = ALICE.command("margin.record_positions", data), {"note": "x" * BULK_BYTES}
    forged = Signed.of(signed.replace(b'000"', b'001"', 1), signed.signature)
    held = ALICE.command("member.cease_to_act", {"event": "default", "member": "M000"}, **padding)
    bodies = [*opening(1), command("controls.enable", **ENABLE), forged, signed, held, BOB.approve(held)]
    outcomes = hosted.client.outcomes(hosted.start().play(bodies))[-4:]
    assert [(each.rejected, each.waiting) for each in outcomes] == [(1, 0), (0, 0), (0, 1), (0, 0)]
    assert "was altered" in outcomes[0].reason
    assert [set(fields) for _, fields in hosted.stored("commands")[-4:-1]] == [{b"gzip", b"signature"}] * 3
    hosted.play([BOB.command("margin.record_positions", data)])
    assert hosted.client.controls().realm == ENABLE["realm"]
    assert console("verify", "--strict").status == 0


def test_an_edited_bulk_command_stops_its_owner_and_fails_the_audit(hosted, console):
    hosted.start("intake", "membership").play([*opening(1), book(1)], ["intake", "membership"])
    entries, key = hosted.stored("commands"), hosted.client.key("commands")
    hosted.stop().client.redis.delete(key)
    entries[-1][1][b"gzip"] = gzip.compress(gzip.decompress(entries[-1][1][b"gzip"]).replace(b'000"', b'001"', 1))
    for entry_id, fields in entries:
        hosted.client.redis.xadd(key, fields, id=entry_id)
    assert "no longer holds command 3" in hosted.start("margin").fault("margin")
    verified = console("verify")
    assert (verified.status, "events:intake 3-0" in verified.err) == (1, True)


def test_a_packed_entry_gets_past_no_limit_and_a_bad_one_is_a_dead_letter(hosted, console, monkeypatch):
    monkeypatch.setattr(entry, "LARGEST_COMMAND", 10**6)
    first, bomb = opening(0)[0], gzip.compress(b" " * 10**7)
    whole = gzip.compress(first)
    reasons = {
        bomb: "holds 10,000,000 bytes, and the limit is 1,000,000",
        bomb[:-4] + (100).to_bytes(4, "little"): "not exactly one whole",
        whole + whole: "not exactly one whole",
        whole[:-9]: "the field gzip",
        first: "is not gzip",
        b"": "not exactly one whole",
        gzip.compress(b"[" * 40): "nested more than",
    }
    for packed in (*reasons, whole):
        hosted.client.redis.xadd(hosted.client.key("commands"), {"gzip": packed})
    hosted.start().settle()
    *refused, accepted = hosted.client.outcomes(range(1, len(reasons) + 2))
    assert [words in outcome.reason for outcome, words in zip(refused, reasons.values(), strict=True)] == [True] * 7
    assert (accepted.rejected, len(hosted.stored("dead-letters"))) == (False, 7)
    assert console("dead-letters", "show", 7).out.strip() == "[" * 40
    assert console("verify", "--strict").status == 0


def test_a_command_whose_event_is_larger_than_redis_takes_is_committed(server, hosted):
    """In proportion: each row's 20 bytes become 260 in an event, and the server takes no value above 1 MiB."""
    server.redis.config_set("proto-max-bulk-len", 2**20)
    named = [{"member": "M000", "portfolio": f"P{place}"} for place in range(5000)]
    held = {"security": "S", "kind": "mbs", "market_value": "1"}
    positions = command("margin.record_positions", rows=[row | held for row in named])
    numbers = hosted.start().play([*opening(1), positions, command("margin.record_charges", rows=named)])
    assert not any(outcome.rejected for outcome in hosted.client.outcomes(numbers))
    assert len(next(hosted.client.newest_first("events:margin"))[1]) > 2**20


def test_a_commit_that_the_server_always_cuts_off_leaves_the_service_unwell(server, hosted):
    hosted.client.send([b"\xff" * 2**19])
    server.redis.config_set("proto-max-bulk-len", 2**20)
    hosted.start("intake")
    until(lambda: "cut off the commit of command 1" in hosted.health("intake").detail, 30)
    assert not any(sleep(0.002) or hosted.health("intake").healthy for _ in range(200))
    server.redis.config_set("proto-max-bulk-len", 2**29)
    hosted.settle(["intake"])
    until(lambda: hosted.health("intake").healthy)


@pytest.fixture
def link(server):
    link = Proxy(server.port)
    yield link
    link.close()


def test_no_reply_is_larger_than_a_page_or_one_entry(hosted, link, monkeypatch):
    monkeypatch.setattr(pages, "PAGE_BYTES", 50_000)
    books = [book(1, seed=day) for day in range(12)]
    for body in (*opening(1), *[b"small"] * 40, *books):
        hosted.client.redis.xadd(hosted.client.key("commands"), {"json": body})
    hosted.start(url=link.url).settle()
    hosted.stop().start(url=link.url).play([b"one more"])
    with Client(link.url, "test") as client:
        assert [body for _, body in client.entries("commands")][-13:-1] == books
        assert [body for _, body in client.newest_first("commands")][12:0:-1] == books
        assert Replica(client).position == 55
    assert link.largest_reply < 1.5 * max(map(len, books))


def test_a_busy_reader_that_skips_the_script_is_still_bounded(hosted, link, monkeypatch):
    monkeypatch.setattr(pages, "PAGE_BYTES", 50_000)
    monkeypatch.setattr(reads, "BUSY_ENTRIES", 1)
    rows = [{"member": member, "required": "1000000"} for member in members(100)]
    deposits = [command("deposits.record", division="GSD", rows=rows) for _ in range(40)]
    bodies = [*opening(100), *deposits]
    hosted.start("intake").play(bodies, ["intake"])
    hosted.start("membership", url=link.url).settle(["membership"])
    assert sum(map(len, deposits)) > 2 * 70_000 > 2 * link.largest_reply
    assert list(hosted.client.entries("events:membership")) == Written().send(bodies).streams["events:membership"]


def test_a_user_who_may_run_no_script_still_reads_every_entry(server, hosted):
    server.redis.acl_setuser("old", enabled=True, passwords=["+p"], keys=["*"], commands=["+@read", "-eval_ro"])
    bodies = [*[b"small"] * 30, book(1), b"last"]
    hosted.client.send(bodies)
    with Client(server.url.replace("//", "//old:p@"), "test") as client:
        assert [body for _, body in client.entries("commands")] == bodies
        assert [body for _, body in client.newest_first("commands")] == bodies[::-1]


def test_one_entry_that_takes_longer_than_the_timeout_gets_through_a_slow_link(server, hosted):
    link = Proxy(server.port, bytes_a_second=2 * 10**6)
    hosted.client.redis.xadd(hosted.client.key("commands"), {"json": b" " * 10**6 + opening(0)[0]})
    hosted.start("intake", url=f"{link.url}?socket_timeout=0.3").settle(["intake"])
    hosted.stop()
    link.close()
    assert not hosted.client.outcomes(range(1, 2))[0].rejected


def test_a_snapshot_follows_the_bytes_and_not_only_the_count_of_events(hosted, monkeypatch):
    monkeypatch.setattr(host, "IDLE_SECONDS", 0.01)
    hosted.start().play([*opening(4), book(4)])
    until(lambda: hosted.client.redis.exists(hosted.client.key("snapshot:margin")))
    rebuilt = LiveSource(hosted.client)._service("margin")
    assert (rebuilt.snapshot_length, rebuilt.replayed_bytes) == (hosted.client.progress("margin").length, 0)

    busy = snapshots.Schedule()
    busy.add(snapshots.BULK_BYTES_BETWEEN_SNAPSHOTS, in_bulk=True)
    assert busy.is_due(length=1)


def test_the_preview_of_a_default_builds_margin_only_when_a_later_step_needs_it(hosted):
    setup = [*opening(2), book(2)]
    steps = [command("member.cease_to_act", event="default", member="M000"), command("margin.calculate")]
    Written().send(setup).load(hosted.client.redis)
    replica, whole = Replica(hosted.client), Written().send(setup + steps)
    notices = replica.send(steps[0]).notices
    assert "state" not in vars(replica.deciders["margin"])
    notices += replica.send(steps[1]).notices
    assert notices == [body for _, body in whole.streams["notices"]]
    assert replica.states["margin"] == whole.workers["margin"].decider.state
    assert replica.states["margin"].members["M000"].defaulted


def test_an_intake_of_format_1_is_sent_plain_commands(hosted):
    old = {"id": "1", "format": 1, "data": {"position": 0, "length": 0, "head": "0-0/0", "cursors": {}}}
    hosted.client.redis.xadd(hosted.client.key("progress:intake"), {"json": json.dumps(old)})
    hosted.client.send([plain := book(1)])
    assert hosted.stored("commands")[0][1] == {b"json": plain}
