"""`backstop dead-letters`."""

import json

import pytest

from backstop.contracts.envelope import write_command
from backstop_console.publishing import sending
from tests.support.written import console_on

OPEN = write_command("house.open", {"rulebook": "ficc", "date": "2019-03-01"}, source="ops", id="open")
MISSPELT = write_command("date.advance", {"day": "2019-03-04"}, source="ops", id="monday")


@pytest.fixture
def console(live, monkeypatch, capsys):
    monkeypatch.setattr(sending, "NOTICES_GRACE_SECONDS", 0.01)
    return console_on(live.url, monkeypatch, capsys)


def sent(live):
    return [body for _, body in live.client.entries("commands")]


def test_a_house_with_none_says_so(console):
    assert "no dead letters" in console("dead-letters").out
    assert console("dead-letters", "--json")[:2] == (0, "")
    assert console("dead-letters", "resend", 1).status == 2


def test_a_dead_letter_is_listed_corrected_and_takes_effect_once(live, console, tmp_path):
    live.client.send([OPEN, MISSPELT])
    live.start("intake").settle(["intake"])
    (letter,) = console("dead-letters", "list", "--json").lines
    assert (letter["number"], letter["id"], letter["resent_as"]) == (2, "monday", None)
    assert "day: unknown field" in letter["reason"]

    file, shown = tmp_path / "monday.json", console("dead-letters", "show", 2).out
    fixed = shown.replace('"day"', '"date"')
    for text, cause in [(shown, "unknown field"), (fixed.replace("monday", "new"), "must keep"), ("", "JSON")]:
        file.write_text(text)
        ran = console("dead-letters", "resend", 2, "--file", file)
        assert ran.status == 2 and cause in ran.err
    assert console("dead-letters", "resend", 1).status == 2
    assert len(sent(live)) == 2

    file.write_text(fixed, encoding="utf-16")
    first, again = (console("dead-letters", "resend", 2, "--file", file, "--json").lines[0] for _ in range(2))
    assert (first["outcome"], first["repeats"], again["repeats"]) == ("accepted", None, 3)
    assert "sent again as command 3" in console("dead-letters").out


def test_an_entry_is_sent_again_exactly_as_it_was(live, console):
    long = b"\xff\x1b[2J" + b"x" * 2**20
    live.client.send([long])
    live.client.redis.xadd(live.client.key("commands"), {"other": "field"})
    live.start("intake").settle(["intake"])
    assert [letter["truncated"] for letter in console("dead-letters", "--json").lines] == [True, False]
    assert json.loads(console("dead-letters", "show", 1, "--json").out)["body"].count("x") > 2**20

    assert console("dead-letters", "resend", 1).status == 1
    assert "--file" in console("dead-letters", "resend", 2).err
    assert sent(live) == [long, None, long]
