"""The audit trail."""

import csv
import json
from datetime import UTC, datetime, timedelta

import pytest
from python_calamine import CalamineWorkbook

from backstop.contracts.envelope import write_command
from backstop_views.controls.trail import Trail, Wanted
from tests.support.operators import ALICE, BOB, CAROL, FEED, LOSS, PAYMENT


@pytest.fixture
def first(house):
    """The number of the first of twelve entries."""
    hour_ago = (datetime.now(UTC) - timedelta(hours=1)).isoformat()
    numbers = house.client.send(
        [
            FEED.command("payment.record", PAYMENT, time=datetime.now(UTC).isoformat()),
            FEED.command("payment.record", PAYMENT | {"member": "É"}, "=1+1", time=hour_ago),
            bytes(ALICE.command("loss.report", LOSS)),
            approved := ALICE.command("member.cease_to_act", {"event": "x-default", "member": "X"}),
            BOB.approve(approved),
            approved,
            declined := ALICE.command("loss.report", LOSS),
            CAROL.decline(declined, reason="Twice"),
            BOB.command("loss.report", LOSS | {"counterparty_losses": {"GSD": {"Y": "1"}}}),
            ALICE.command("date.advance", {"date": "2018-10-25"}),
            CAROL.command("loss.report", LOSS),
            b"\xff junk",
        ]
    )
    house.notices()
    return numbers[0]


def test_it_says_who_sent_what_who_decided_and_the_outcome(first, console):
    lines = console("log", "--json", "--last", 12).lines
    assert [(line["source"], line["signed"], line["outcome"], line["decided_by"]) for line in lines] == [
        ("feed", True, "accepted", None),
        ("feed", True, "rejected", None),
        ("alice", False, "dead letter", None),
        ("alice", True, "accepted", "bob"),
        ("bob", True, "accepted", None),
        ("alice", True, "repeat", None),
        ("alice", True, "declined", "carol"),
        ("carol", True, "accepted", None),
        ("bob", True, "lapsed", None),
        ("alice", True, "accepted", None),
        ("carol", True, "waiting", None),
        (None, False, "dead letter", None),
    ]
    assert lines[1]["reason"] == "É is not a member of GSD" and lines[3]["decided_at"] == first + 4
    assert [line["large_gap"] for line in lines[:3]] == [False, True, False] and 3600 <= lines[1]["gap_seconds"] < 3700
    table = console("log").out
    assert table.count("LARGE GAP") == 1 and "approved by bob" in table and "alice (unsigned)" in table


def test_filters(first, console):
    for flags, places in [
        (["--person", "bob"], [3, 4, 8]),
        (["--member", "X"], [0, 3, 4, 5]),
        (["--member", "É"], [1]),
        (["--member", "Y"], [8]),
        (["--type", "member.*"], [3, 4, 5]),
        (["--type", "loss.report", "--person", "carol"], [6, 7, 10]),
        (["--date", "2018-10-25"], [10, 11]),
        (["--from", "2018-10-24", "--to", "2018-10-24"], list(range(10))),
        (["--since", datetime.now(UTC).date() - timedelta(1), "--until", datetime.now(UTC).date()], list(range(12))),
        (["--until", "2018-12-31T09:00"], []),
    ]:
        for order in [], ["--last", 1000]:
            found = [line["number"] - first for line in console("log", "--json", *flags, *order).lines]
            assert [place for place in found if place >= 0] == places, flags
    assert console("log", "--date", "5/10/2018").status == 2


def test_exports_hold_every_entry_and_no_formula(house, first, console, tmp_path):
    for name in "trail.csv", "trail.xlsx", "trail.html":
        assert console("log", "--out", name).status == 0
    rows = list(csv.DictReader((tmp_path / "trail.csv").read_text("utf-8-sig").splitlines()))
    assert [int(row["number"]) for row in rows] == list(range(1, house.commands + 1)) and rows[first]["id"] == "'=1+1"
    cells = CalamineWorkbook.from_path(tmp_path / "trail.xlsx").get_sheet_by_name("Audit trail").to_python()
    assert cells[-1][0] == house.commands and "x-default" in (tmp_path / "trail.html").read_text()


def test_it_works_without_controls_and_waits_for_no_service(plain, console):
    console("publish", "payment.record", "--member", "X", "--division", "GSD", "--amount", "1", "--source", "ann")
    plain.without("allocation").client.wait(["intake"], plain.client.send([FEED.command("payment.record", PAYMENT)])[0])
    opened, *_, paid, pending = console("log", "--json").lines
    assert (opened["type"], opened["business_date"], opened["sent"]) == ("house.open", None, None)
    assert (paid["source"], paid["signed"], paid["outcome"], paid["large_gap"]) == ("ann", False, "accepted", False)
    assert paid["sent"] and (pending["signed"], pending["outcome"]) == (False, "pending")


def test_pages_join_up(plain):
    plain.play([write_command("payment.record", PAYMENT, source=f"s{n % 20}", id=str(n)) for n in range(400)])
    whole, paged, before = list(Trail(plain.client).lines()), [], None
    while page := Trail(plain.client, Wanted(before=before)).latest(150):
        paged, before = page + paged, page[0].number
    assert paged == whole and len(whole) == plain.commands
    assert [line.id for line in Trail(plain.client, Wanted(person="s7")).lines()] == [*map(str, range(7, 400, 20))]


def test_no_entry_breaks_it(house, console):
    odd = [
        {"type": 5, "source": [], "time": "0001-01-01T00:00:00+23:00"},
        {"type": "loss.report", "data": {"losses": [{}]}},
    ]
    odd += [{"type": "command.approve", "data": 1}, {"type": "payment.record", "data": {"amount": "\x1b[2J"}}, [], 1]
    house.client.redis.xadd(house.client.key("commands"), {"other": "field"})
    house.client.send([*(json.dumps(entry).encode() for entry in odd), b"[" * 100_000])
    house.notices()
    assert [line["outcome"] for line in console("log", "--json", "--last", 8).lines] == ["dead letter"] * 8
    assert "\x1b" not in console("log").out and console("log", "--member", "X").status == 0
