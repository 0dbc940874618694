"""The views on a house in a real server, whose streams the services' own workers have written."""

import json
import os
import pty
import select
import signal
import subprocess

import pytest

from backstop import streams
from backstop_views.sources import live as live_source
from backstop_views.watching.following import frames
from tests.support.live import BACKSTOP, PATIENCE
from tests.support.written import Written, console_on, example

COMMANDS = example("two-rounds")


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


def grow(server, written, bodies):
    """Commit what these commands add to each stream, in one step."""
    written.send(bodies)
    with server.redis.pipeline() as step:
        for stream, entries in written.streams.items():
            step.delete(streams.key("test", stream))
            for entry_id, body in entries:
                step.xadd(streams.key("test", stream), {streams.FIELD: body}, id=entry_id)
        step.execute()
    return written


def test_running_house_gives_what_its_scenario_does_and_is_not_changed(server, console, tmp_path):
    Written().send(COMMANDS).load(server.redis)
    (tmp_path / "losses.csv").write_text("member,loss\nDEALER-2,900000000\nBANK-1,1500000000\n")
    before = {key: server.redis.dump(key) for key in server.redis.scan_iter()}

    for verb in (
        *(["explain", number] for number in ("LA-000001", "LA-000007", "N-000004", "2")),
        ["statement", "DEALER-2"],
        ["exposure", "BANK-1"],
        ["stress", tmp_path / "losses.csv"],
    ):
        ran = console(*verb, "--json")
        assert (ran.status, ran.err) == (0, "")
        assert ran.lines == console(*verb, "--json", "--scenario", "two-rounds").lines != []
    console("report", "-o", tmp_path / "live")
    console("report", "-o", tmp_path / "played", "--scenario", "two-rounds")

    live, played = ((tmp_path / name / "report.html").read_text() for name in ("live", "played"))
    assert live.replace("House test", "House two-rounds") == played
    assert {key: server.redis.dump(key) for key in server.redis.scan_iter()} == before


def test_view_warns_when_a_service_lags(server, console):
    Written().send(COMMANDS[:-1]).send(COMMANDS[-1:], ["intake", "membership"]).load(server.redis)

    ran = console("statement", "BANK-1")

    assert ran.status == 0
    assert f"allocation has finished {len(COMMANDS) - 1} of {len(COMMANDS)}" in ran.err


def test_house_that_is_not_open_is_named(console):
    ran = console("statement", "A")

    assert (ran.status, "the house test is not open" in ran.err) == (1, True)
    assert "not open" in console("watch", "--once").out


@pytest.mark.parametrize("verb", [["watch"], ["statement", "A"], ["explain", "1"], ["exposure", "A"], ["report"]])
def test_server_that_is_away_is_status_3(server, console, verb):
    server.kill()

    assert console(*verb).status == 3


def test_watch_follows_new_events_without_rebuilding_and_outlasts_a_restart(server, live, monkeypatch):
    written, rebuilt, rebuild = grow(server, Written(), COMMANDS[:-1]), [], live_source.rebuild
    monkeypatch.setattr(live_source, "rebuild", lambda client, name: rebuilt.append(name) or rebuild(client, name))
    looks = frames(live_source.LiveSource(live.client))
    first = next(looks)

    assert next(looks).lists is first.lists
    grow(server, written, COMMANDS[-1:])
    assert (len(first.figures["rounds"]), len(next(looks).figures["rounds"])) == (1, 2)
    assert sorted(rebuilt) == ["allocation", "cclf", "intake", "membership"]

    server.kill()
    assert "cannot be reached" in next(looks).trouble
    server.start()
    back = next(looks)
    assert (back.trouble, len(back.figures["rounds"])) == (None, 2)


def test_piped_watch_prints_a_line_for_each_change_and_stops_cleanly(server, live):
    written = grow(server, Written(), COMMANDS[:-1])
    command = [*BACKSTOP, "watch", "--json", "--interval", "0.05"]
    with subprocess.Popen(command, env=live.env, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as watch:
        try:
            frame = json.loads(watch.stdout.readline())
            assert (frame["date"], frame["services"]["allocation"]["healthy"]) == ("2019-06-12", False)
            grow(server, written, COMMANDS[-1:])
            while frame["outstanding"] != "295000000.00":
                frame = json.loads(watch.stdout.readline())
        finally:
            watch.send_signal(signal.SIGINT)
        _, errors = watch.communicate(timeout=PATIENCE)

    assert (watch.returncode, errors) == (0, b"")


def test_watch_at_a_terminal_gives_the_screen_back(server, live):
    Written().send(COMMANDS).load(server.redis)
    ours, theirs = pty.openpty()
    shown = b""

    def read_until(marker):
        nonlocal shown
        while marker not in shown:
            assert select.select([ours], [], [], PATIENCE)[0]
            shown += os.read(ours, 65536)

    with subprocess.Popen([*BACKSTOP, "watch"], env=live.env | {"TERM": "xterm"}, stdout=theirs) as watch:
        try:
            read_until(b"1,710,000,000.00")
        finally:
            watch.send_signal(signal.SIGINT)
        read_until(b"\x1b[?1049l")
    os.close(ours)
    os.close(theirs)

    assert watch.returncode == 0
