"""A member reaches nothing of another's. The walk covers whatever routes the application has."""

import json
import re
from functools import partial
from urllib.parse import urljoin

import pytest

from backstop.client import Client
from backstop.money import grouped, parse_dollars
from backstop_web.house import RunningHouse
from backstop_web.page import member_path
from backstop_web.pages.trail import WHOLE_TRAIL
from tests.support.live import Server
from tests.support.web import HOSTILE_ID, NAMES, OPERATIONS, busy_house, events, read, rows, serving, under_controls
from tests.support.written import Written

# Every member is told who has defaulted, and nothing more about it.
DEFAULTER, ITS_OWN_RESOURCES = "ASH", "100,000,000.00"
OWN_FIELDS = ("amount", "required", "loss_allocation_cap", "outstanding", "total", "regular", "var_charge", "claim")


@pytest.fixture(scope="module")
def written():
    return Written().send([*busy_house(), *under_controls()])


@pytest.fixture(scope="module")
def site(written, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server"))
    try:
        written.load(server.redis)
        connect = partial(Client, server.url, "test")
        with connect() as client, serving(RunningHouse(client, connect)) as site:
            yield site
    finally:
        server.kill()


def sent(written, member=None):
    """What the notifications service put on the common stream, or on a member's own."""
    return [json.loads(body)["data"] for _, body in written.streams[f"notices:{member}" if member else "notices"]]


def secrets_from(written, member):
    """Others' ids, names and figures, but for those that the member's own stream tells it."""
    told = json.dumps(sent(written, member))
    others = [data for data in sent(written) if data.get("member") not in (None, member)]
    amounts = {data[name] for data in others for name in OWN_FIELDS if name in data and data[name] is not None}
    # A round sum, such as the broker's limit, could be anyone's.
    amounts = {amount for amount in amounts if f'"{amount}"' not in told and not amount.endswith("00000.00")}
    ids = NAMES.keys() - {member, DEFAULTER, HOSTILE_ID}
    names = {name for id, name in NAMES.items() if id != member} | {"=X/", "alert(", "cedar-wire", "alice", "S-000001"}
    figures = {*amounts, *(grouped(parse_dollars(amount)) for amount in amounts), ITS_OWN_RESOURCES}
    return re.compile("|".join(rf"(?<![\d,.]){re.escape(secret)}" for secret in sorted({*ids, *names, *figures})))


def addresses(site, subjects):
    for route in site.web.routes:
        if "{" not in route.path:
            yield route.path
            continue
        for subject in subjects["members" if route.path.startswith("/members/") else "notices"]:
            yield re.sub(r"\{\w+\}", subject, route.path)


def every_form(client, address, tables):
    """The page, its live stream, and its downloads: those it offers, and those of these names."""
    page = client.get(address)
    yield page.status_code, page.text + str(page.headers)
    with client.stream("GET", address, params={"live": ""}) as live:
        is_stream = live.headers.get("content-type", "").startswith("text/event-stream")
        yield live.status_code, next(events(live))[1] if is_stream else live.read().decode()
    for table in {*tables, *re.findall(r"download=(\w+)", page.text)}:
        download = client.get(address, params={"download": table})
        yield download.status_code, download.text


@pytest.mark.parametrize("member", ["BEECH", "FIR"])
def test_no_route_download_or_stream_gives_a_member_anything_of_anothers(site, written, member):
    secret, seen = secrets_from(written, member), 0
    own = [data["number"] for data in sent(written, member)]
    with site.member(member) as client, site.viewer(OPERATIONS) as operations:
        client.get(f"/members/{member}/withdrawal", params={"download": "staying_or_withdrawing_in_gsd"})
        for address in addresses(site, {"members": [member, "CEDAR"], "notices": own}):
            offered = (
                [] if address.startswith("/notices/") else re.findall(r"download=(\w+)", operations.get(address).text)
            )
            for status, body in every_form(client, address, offered):
                assert status < 500 and secret.findall(body) == [], address
                seen += status == 200
        assert seen > 3 * len(own)
        # The search does find such things where they are.
        for address in "/owed", "/members/CEDAR/statement", f"/trail?download={WHOLE_TRAIL}":
            assert len(set(secret.findall(operations.get(address).text))) > 3


@pytest.mark.parametrize("member", ["CEDAR", "HAZEL", DEFAULTER, HOSTILE_ID])
def test_a_members_notices_are_exactly_those_of_its_own_stream(site, written, member):
    with site.member(member) as client:
        listed = rows(read(client.get(f"{member_path(member)}/notices?notices.page=all")), "notices")

    assert [row[0] for row in listed if len(row) > 1][::-1] == [data["number"] for data in sent(written, member)]


def test_anothers_notice_or_page_looks_just_like_one_that_does_not_exist(site, written):
    others = {data["number"] for data in sent(written)} - {data["number"] for data in sent(written, "BEECH")}
    with site.member("BEECH") as client:

        def answer(address):
            got = client.get(address)
            return got.status_code, got.text, {name: value for name, value in got.headers.items() if name != "date"}

        no_notice, no_member = answer("/notices/LA-999999"), answer("/members/NOBODY")
        assert no_notice[0] == no_member[0] == 404
        assert len(others) > 50 and all(answer(f"/notices/{number}") == no_notice for number in others)
        for form in "?live=", "?download=parts":
            assert answer(f"/notices/LA-000007{form}") == answer(f"/notices/la7{form}") == no_notice
        for address in addresses(site, {"members": ["CEDAR", "~43EDAR", "beech", "BEECH%20"], "notices": []}):
            if address.startswith("/members/"):
                assert answer(address) == answer(f"{address}?live=") == no_member


def test_a_stranger_gets_nothing_from_any_route(site, written):
    secret = secrets_from(written, "HAZEL")
    with site.stranger() as client:
        for address in addresses(site, {"members": ["BEECH"], "notices": ["LA-000004"]}):
            for status, body in every_form(client, address, ["accounts"]):
                assert secret.findall(body) == [] and (status > 300 or address == "/health"), address


def test_every_link_on_a_members_pages_is_its_own_to_follow(site):
    with site.member("DAMSON") as client:
        links = {
            urljoin(page, href).partition("#")[0]
            for page in ("/members/DAMSON", "/members/DAMSON/statement", "/members/DAMSON/margin")
            for href in read(client.get(page)).xpath('//a[not(contains(@id, "-sort-"))]/@href')
        }
        assert len(links) > 20 and {client.get(link).status_code for link in links} == {200}


def test_someone_who_acts_for_two_members_sees_both_and_no_third(site):
    with site.member("FIR", "GORSE") as client:
        listed = rows(read(client.get(client.get("/").headers["location"])), "membership")

        assert [row[0] for row in listed] == ["FIR", "GORSE"]
        assert [client.get(f"/members/{id}").status_code for id in ("FIR", "GORSE", "BEECH")] == [200, 200, 404]
