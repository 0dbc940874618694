"""What `backstop watch` shows, and how it fits a window."""

import re
from dataclasses import replace

import pytest

from backstop_console.screen import draw
from backstop_views.sources.played import PlayedSource
from backstop_views.watching.frame import frame_of
from tests.support.crises import default, gsd
from tests.support.facility import delivery, sized
from tests.support.house import millions


def crowded():
    return default(gsd({f"[red]M{n:02}": 1000 + n for n in range(60)}), "[red]M00", 90_000)


def test_deadlines_come_in_order_with_what_is_at_stake(view):
    [frame] = view(default(gsd({"A": 10, "C": 100, "D": 300}), "A", 440), "watch", "--json").lines

    assert [(d["date"], d["what"], d["amount"]) for d in frame["deadlines"]] == [
        ("2019-03-06", "Payment due on 2 notices", millions(400)),
        ("2019-03-11", "Last day to withdraw in round 1", None),
        ("2019-03-12", "Round 2 opens, to share", millions(40)),
        ("2019-03-15", "Event Period from 2019-03-04 ends", None),
    ]
    assert (frame["outstanding"], frame["waterfalls"][0]["awaiting_round"]) == (millions(400), millions(40))


def test_open_repos_and_their_termination_dates_are_shown():
    house = sized().advance("2017-02-06").default("E").declare("e", delivery("D", 1))

    record = frame_of(PlayedSource("test", house.bodies)).record()

    assert [(repo["member"], repo["open"].cents) for repo in record["repos"]] == [("D", 10**11)]
    assert any("termination date" in deadline["what"] for deadline in record["deadlines"])


@pytest.mark.parametrize(("width", "height"), [(80, 24), (132, 43), (200, 60), (50, 12)])
def test_screen_fits_the_window_and_cuts_no_amount(width, height):
    _, _, *lines = draw(frame_of(PlayedSource("test", crowded().bodies)), width, height).plain.splitlines()

    assert len(lines) + 2 <= height and max(map(len, lines)) <= width
    assert "90,000,000,000.00" in "".join(lines)
    assert all(re.search(r"\.\d\d$", amount) for line in lines for amount in re.findall(r"\d,\d[\d,.]*", line))


def test_small_window_still_has_every_part_and_says_what_is_left_out():
    well = {"state": "ok", "healthy": True, "lag": 0}
    services = {"intake": well, "cclf": well, "allocation": {"state": "not running", "healthy": False, "lag": 3}}
    frame = frame_of(PlayedSource("test", crowded().bodies))

    shown = draw(replace(frame, positions={"services": services, "dead_letters": 0}), 80, 24).plain

    for part in ("Waterfall", "Rounds", "Coming deadlines", "of 59", "[red]M59", "allocation: not running, 3 behind"):
        assert part in shown
