"""Following a running house."""

import json
from contextlib import contextmanager
from functools import partial
from time import time

import pytest

from backstop.client import Client
from backstop_admin.backups.file import Backup
from backstop_views.controls import trail
from backstop_views.tables.statement import statement_of
from backstop_web.house import RunningHouse
from backstop_web.site import OF_MEMBER, PLACES
from tests.support.editions import STORED
from tests.support.live import until
from tests.support.threaded import ThreadedHouse
from tests.support.web import OPERATIONS, busy_house, command, events, headlines, read, rows, serving
from tests.support.written import Written, example


@contextmanager
def following(server, **settings):
    connect = partial(Client, server.url, "test")
    with connect() as client, serving(house := RunningHouse(client, connect), **settings) as site:
        site.house = house
        yield site


def pay(member, amount):
    return command("payment.record", member=member, division="GSD", amount=amount)


def test_a_house_that_is_followed_from_nothing_reads_as_if_played_and_a_member_hears_only_of_its_own(
    server, played, monkeypatch
):
    # These services show no pulse, so a moment's lag would raise the page's warning, which is news to everyone.
    monkeypatch.setattr(RunningHouse, "warning", None)
    with ThreadedHouse(server.url) as house, following(server) as site, site.member("BEECH") as client:
        assert "The house is not open" in client.get("/members/BEECH").text
        for start in range(0, len(busy_house()), 9):
            issued = len(house.play(busy_house()[start : start + 9]).notices())
            until(lambda: len(site.house.notices.sheet().rows) == issued)  # noqa: B023
        with site.house.lock:
            assert statement_of(site.house.source, "BEECH") == statement_of(played, "BEECH")

        digest = read(client.get("/members/BEECH/notices")).get_element_by_id("live").get("data-digest")
        with client.stream("GET", "/members/BEECH/notices", params={"live": digest}) as live:
            house.play([pay("CEDAR", "222.22")]).notices()
            until(lambda: "222.22" in site.house.notices.sheet().rows[0].text)
            house.play([pay("BEECH", "111.11")])
            heard = []
            for name, html in events(live):
                heard += [html] if name == "page" else []
                if "111.11" in html:
                    break

    assert len(heard) == 1
    assert "111.11" in heard[-1] and not any("222.22" in html for html in heard)


def test_the_last_figures_stay_while_redis_is_away_and_follow_whatever_comes_back(server):
    Written().send(example("two-rounds")).load(server.redis)
    with following(server) as site, site.viewer(OPERATIONS) as client:
        trail = rows(read(client.get("/trail")), "commands")
        server.kill()
        until(lambda: client.get("/health").status_code == 503)

        for address in "/", "/members/BANK-1/statement", "/notices/LA-000002", "/trail":
            assert "these figures are out of date" in read(client.get(address)).get_element_by_id("page-warning").text
        assert headlines(read(client.get("/")))["Unpaid"] == "$295,000,000.00"
        assert "accounts-out-of-date.csv" in client.get("/owed?download=accounts").headers["content-disposition"]
        assert rows(read(client.get("/trail")), "commands") == trail != []
        assert "cannot be searched" in client.get("/trail?member=BANK-1").text
        assert client.get("/trail?download=whole_trail").status_code == 503

        server.start()
        server.redis.flushall()
        Written().send(example("two-rounds")[:-1]).load(server.redis)
        until(lambda: headlines(read(client.get("/"))).get("Still to allocate") and not site.house.trouble)
        assert headlines(read(client.get("/")))["Unpaid"] == "$0.00" and "page-warning" not in client.get("/").text


def test_a_stopped_service_is_shown_and_the_trail_is_searched_in_redis(server):
    Written().send(example("two-rounds")).send([pay("BANK-1", "5.00")], ["intake"]).load(server.redis)
    with following(server) as site, site.viewer(OPERATIONS) as client:
        assert "A service has stopped" in client.get("/members/BANK-1").text
        assert {row[0]: row[2] for row in rows(read(client.get("/services")), "services")}["allocation"] == "1"

        search = {"member": "BANK-1", "type": "payment.*"}
        found = rows(read(client.get("/trail", params=search)), "commands")
        assert [row[-1] for row in found] == ["pending: allocation has not decided it yet", "accepted"]
        assert rows(read(client.get("/trail", params=search | {"before": found[0][0]})), "commands") == found[1:]
        assert len(client.get("/trail", params=search | {"download": "whole_trail"}).text.splitlines()) == 3
        assert client.get("/trail?from=yesterday").status_code == 400


def test_the_trail_reads_a_final_command_once_and_a_pending_one_until_it_is_decided(server, monkeypatch):
    house = Written().send(example("two-rounds")).send([pay("BANK-1", "5.00")], ["intake"])
    house.load(server.redis)
    with following(server) as site, site.viewer(OPERATIONS) as client:
        before, parsed = rows(read(client.get("/trail")), "commands"), []
        monkeypatch.setattr(trail, "_envelope", lambda body, parse=trail._envelope: parsed.append(body) or parse(body))
        assert rows(read(client.get("/trail?visit=2")), "commands") == before and len(parsed) == 1

        stored = {stream: set(entries) for stream, entries in house.streams.items()}
        for stream, entries in house.send([]).streams.items():
            entries[:] = [entry for entry in entries if entry not in stored.get(stream, ())]
        house.load(server.redis)

        after = rows(read(client.get("/trail?visit=3")), "commands")
        assert before[0][-1].startswith("pending") and after[0][-1] == "accepted" and after[1:] == before[1:]


def test_the_trail_is_read_before_its_first_viewer_comes(server, monkeypatch):
    Written().send(example("two-rounds")).load(server.redis)
    with following(server) as site, site.viewer(OPERATIONS) as client:
        monkeypatch.setattr(trail, "_envelope", None)
        assert len(rows(read(client.get("/trail")), "commands")) == 25


def test_a_live_stream_ends_with_its_session(server, monkeypatch):
    Written().send(example("two-rounds")).load(server.redis)
    with following(server, web_session_minutes=30) as site, site.viewer(OPERATIONS) as client:
        with client.stream("GET", "/?live=") as live:
            updates = events(live)
            assert next(updates)[0] == "page"
            monkeypatch.setattr("backstop_web.access.sessions.time", lambda: time() + 30 * 60)
            assert [name for name, _ in updates] == ["end"]
        assert client.get("/").status_code == 401


def test_a_members_kept_pages_are_always_what_would_be_drawn_afresh(server):
    """They are not drawn again for others' payments, and must be for everything else."""
    paths = [path.format(subject="CEDAR") for path in (place.path for place in PLACES) if path.startswith(OF_MEMBER)]
    later = [pay("BEECH", "1.00"), pay("CEDAR", "2.00"), command("margin.calculate")]
    start = len(busy_house()) - 13
    with ThreadedHouse(server.url) as house:
        house.play(busy_house()[:start]).notices()
        with following(server) as site, site.member("CEDAR") as client:

            def shown(path, **query):
                return read(client.get(path, params=query)).get_element_by_id("live").text_content().split()

            for sent, body in enumerate([*busy_house()[start:], *later], start + 1):
                house.play([body]).notices()
                until(lambda: {at["position"] for at in site.house.positions["services"].values()} == {sent})  # noqa: B023
                for path in paths[:-1]:
                    assert shown(path) == shown(path, afresh=sent), (path, body)


@pytest.mark.parametrize("name", ["filed-example", "margin-to-default"])
def test_a_house_stored_by_the_first_release_shows_every_page_and_notice(server, name):
    house = Written(Backup(STORED / "format-1" / f"{name}.backup").cut()).send([]).load(server.redis)
    numbers = [json.loads(body)["id"] for _, body in house.streams["notices"]]
    with following(server) as site, site.viewer(OPERATIONS) as client:
        for path in [*(place.path for place in PLACES if "{" not in place.path), *(f"/notices/{n}" for n in numbers)]:
            assert client.get(path).status_code == 200, path
