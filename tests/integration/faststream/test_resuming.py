"""The router on a real server: no notice is lost or taken out of order."""

import asyncio
import json
from contextlib import asynccontextmanager

import pytest
from faststream.exceptions import SetupError, StopConsume
from faststream.redis import RedisBroker
from redis.exceptions import NoPermissionError

from backstop.contracts.base import Notice
from backstop.contracts.notices.allocation import PaymentReceivedNotice
from backstop.faststream import NoticeRouter, Rewound
from tests.support.live import PATIENCE
from tests.support.written import Written, console_on, example

NOTICES = "backstop:{test}:notices"


def issue(server, sequences, amount="1.00"):
    """Every tenth is of a type that no handler wants."""
    with server.redis.pipeline() as step:
        for n in sequences:
            data = {"number": str(n), "text": "", "member": "C", "division": "GSD", "reference": None}
            data |= dict.fromkeys(("amount", "outstanding", "credit"), amount)
            event = {"type": "payment.received" if n % 10 else "not.yet", "data": data}
            step.xadd(NOTICES, {"json": json.dumps(event)}, f"{n}-0")
        step.execute()


def wanted(first, last):
    return [n for n in range(first, last + 1) if n % 10]


async def until(condition):
    async with asyncio.timeout(PATIENCE):
        while not condition():
            await asyncio.sleep(0.01)


@asynccontextmanager
async def running(url, seen, before=lambda number: None, **options):
    router = NoticeRouter("test", **options)

    @router.handler
    async def note(notice: PaymentReceivedNotice):
        before(int(notice.number))
        seen.append(int(notice.number))

    broker = RedisBroker(url, routers=[router], logger=None)
    await broker.start()
    try:
        yield router
    finally:
        await broker.stop()


def run(url, last=None, **options):
    """What it handles up to the notice `last`, or until it stops itself, and its failure."""

    async def go(seen):
        async with running(url, seen, **options) as router:
            await until(lambda: last in seen or not router.subscribers[0].running)
        return seen, router.failure

    return asyncio.run(go([]))


def failing(at, error, times):
    left = [error] * times

    def before(number):
        if number == at and left:
            raise left.pop()

    return before


@pytest.fixture(params=["group", "position", "both"])
def keeping(request, tmp_path):
    both = {"group": "app", "position": tmp_path / "position"}
    return both if request.param == "both" else {request.param: both[request.param]}


def test_it_starts_at_the_first_retries_a_failure_in_place_and_resumes(server, keeping):
    issue(server, range(1, 121))
    assert run(server.url, before=failing(12, StopConsume(), 1), **keeping) == (wanted(1, 11), None)
    assert run(server.url, 119, before=failing(31, OSError(), 2), **keeping) == (wanted(12, 119), None)
    issue(server, [121])
    assert run(f"{server.url}?protocol=3", 121, **keeping) == ([121], None)


def test_with_nothing_kept_it_starts_afresh(server):
    issue(server, [1, 2])
    assert run(server.url, 2) == run(server.url, 2) == ([1, 2], None)


def test_it_waits_for_the_house_and_rides_out_a_crash_of_redis(server, keeping):
    async def go(seen):
        async with running(server.url, seen, **keeping):
            await asyncio.sleep(0.1)
            assert server.redis.keys() == []
            issue(server, [1])
            await until(lambda: seen)
            server.kill()
            server.start()
            issue(server, [2])
            await until(lambda: 2 in seen)
        return seen

    assert asyncio.run(go([])) in ([1, 2], [1, 1, 2])


def test_a_dead_consumers_notices_are_taken_over_before_any_later_one(server):
    issue(server, range(1, 9))
    server.redis.xgroup_create(NOTICES, "app", "0")
    server.redis.xreadgroup("app", "dead", {NOTICES: ">"}, 3)
    assert run(server.url, 8, group="app", consumer="new", claim_after=0.5) == (wanted(1, 8), None)
    assert server.redis.xpending(NOTICES, "app")["pending"] == 0


def test_two_consumers_keep_one_order(server):
    async def go(seen):
        options = {"before": failing(15, OSError(), 2), "group": "app"}
        async with (
            running(server.url, seen, consumer="a", **options),
            running(server.url, seen, consumer="b", **options),
        ):
            for first in range(1, 50, 7):
                issue(server, range(first, first + 7))
                await asyncio.sleep(0.02)
            await until(lambda: 49 in seen)
        return seen

    assert asyncio.run(go([])) == wanted(1, 49)


def test_it_stops_if_a_handled_notice_goes_while_it_runs(server, keeping):
    async def go(seen):
        async with running(server.url, seen, **keeping) as router:
            await until(lambda: 3 in seen)
            server.redis.flushall()
            issue(server, range(1, 6), amount="2.00")
            await until(lambda: router.failure)
        return seen, type(router.failure)

    issue(server, [1, 2, 3])
    assert asyncio.run(go([])) == ([1, 2, 3], Rewound)


@pytest.mark.parametrize(("kept", "cause"), [([1, 2], "3 is not there"), ([1, 2, 3, 4], "3 is no longer")])
def test_its_file_shows_that_redis_went_back_while_it_was_down(server, tmp_path, monkeypatch, kept, cause):
    monkeypatch.setattr("backstop.faststream.bookmark.REMAKING_SECONDS", 0)
    issue(server, [1, 2, 3])
    run(server.url, 3, group="app", position=tmp_path / "position")
    server.redis.flushall()
    issue(server, kept, amount="2.00")
    seen, failure = run(server.url, group="app", position=tmp_path / "position")
    assert seen == [] and cause in str(failure)


def test_it_goes_on_if_the_lost_notices_are_made_again_as_they_were(server, tmp_path):
    async def go(seen):
        async with running(server.url, seen, group="app", position=tmp_path / "position"):
            await asyncio.sleep(0.2)
            issue(server, [3, 4])
            await until(lambda: seen)
        return seen

    issue(server, [1, 2, 3])
    run(server.url, 3, group="app", position=tmp_path / "position")
    server.redis.flushall()
    issue(server, [1, 2])
    assert asyncio.run(go([])) == [4]


def test_a_position_that_is_damaged_or_of_another_stream_is_refused(server, tmp_path):
    issue(server, [1])
    run(server.url, 1, position=(file := tmp_path / "position"))
    with pytest.raises(SetupError, match="a file of its own"):
        run(server.url, member="C", position=file)
    file.write_text("1-0")
    with pytest.raises(SetupError, match="not a position"):
        run(server.url, position=file)
    with pytest.raises(SetupError, match="folder is missing"):
        run(server.url, position=tmp_path / "no" / "position")


def test_a_login_without_the_right_to_groups_stops_it(server):
    server.redis.execute_command("ACL SETUSER reader on >secret %R~* +@read +@connection")
    issue(server, [1])
    assert isinstance(run(server.url.replace("//", "//reader:secret@"), group="app")[1], NoPermissionError)


def test_groups_disturb_no_audit_and_are_made_again_after_a_restore(server, monkeypatch, capsys, tmp_path):
    house = Written().send(example("filed-example")).load(server.redis)
    own = [json.loads(body)["id"] for _, body in house.streams["notices:Y"]]
    console = console_on(server.url, monkeypatch, capsys)

    async def read(count):
        router, seen = NoticeRouter("test", "Y", group="app", position=tmp_path / "position"), []

        @router.handler
        async def note(notice: Notice):
            if len(seen) == count:
                raise StopConsume
            seen.append(notice.number)

        async with RedisBroker(server.url, routers=[router], logger=None) as broker:
            await broker.start()
            await until(lambda: len(seen) == count)
        return seen

    def make_empty_streams():
        """As a plain FastStream group does."""
        for stream in (NOTICES, f"{NOTICES}:Y", f"{NOTICES}:LATER"):
            server.redis.xgroup_create(stream, "plain", "$", mkstream=True)

    assert asyncio.run(read(2)) == own[:2]
    make_empty_streams()
    assert console("verify").status == console("backup", tmp_path / "file").status == 0
    server.redis.flushall()
    make_empty_streams()
    assert console("restore", tmp_path / "file").status == console("verify").status == 0
    assert server.redis.xinfo_groups(f"{NOTICES}:Y") == []
    assert asyncio.run(read(len(own) - 2)) == own[2:]
    assert console("restore", tmp_path / "file").status == 1
