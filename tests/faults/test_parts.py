"""A command that causes too much for one commit. Here a part holds a few entries, so that nearly every one does."""

import pytest

from backstop.runtime import outbox
from backstop.runtime.progress import Progress
from backstop.runtime.records import Damaged
from backstop.topology import SERVICES
from backstop_admin.audit.verification import Verification
from tests.faults.schedules import Memory, Recording, run_schedule
from tests.support.books import command, opening
from tests.support.written import Written, example


@pytest.fixture(scope="module")
def recording():
    """Made with whole commits."""
    return Recording(seed=3, commands=32)


@pytest.fixture
def small_parts(recording, monkeypatch):
    monkeypatch.setattr(outbox, "BATCH_BYTES", 1000)
    monkeypatch.setattr(outbox, "PART_BYTES", 2500)


def test_parts_give_the_same_streams_however_services_crash_and_race(recording, small_parts):
    for seed in range(120):
        run_schedule(recording, seed, window=6)


def test_a_house_verifies_and_restarts_between_any_two_parts(small_parts):
    bodies = [*example("filed-example"), b"x" * 3000]
    whole, house, seen = Written().send(bodies), Written().send(bodies, services=()), set()
    while any([house._step(worker) for worker in house.workers.values()]):  # noqa: C419
        if unfinished := {name for name in SERVICES if house.workers[name].committed.ahead.writes} - seen:
            seen |= unfinished
            Verification(house.cut(), strict=True).run()
            house = Written(house.cut())
    assert {"intake", "notifications"} <= seen
    assert house.streams["notices"] == whole.streams["notices"] != []


def test_parts_that_another_release_decided_otherwise_are_not_continued(small_parts):
    memory = Memory()
    memory.send(b"x" * 3000)
    worker = memory.rebuild("intake", 10)
    decide(worker, memory)
    assert memory.commit(worker.batch()) and Progress.read(memory.stored("intake")).ahead.writes == 1

    memory.entries["commands"] = [(b"1-0", b"[" * 3000)]
    worker = memory.rebuild("intake", 10)
    decide(worker, memory)
    with pytest.raises(Damaged, match="run that one until it has finished"):
        worker.batch()


def decide(worker, memory):
    asked = worker.wants()
    worker.receive(memory.read(asked, 10), asked)
    worker.work()


def test_no_script_of_a_long_change_of_date_is_larger_than_a_part(server, hosted, console, monkeypatch):
    monkeypatch.setattr(outbox, "BATCH_BYTES", 20_000)
    monkeypatch.setattr(outbox, "PART_BYTES", 40_000)
    server.redis.config_set("slowlog-log-slower-than", 0, "slowlog-max-len", 100_000)
    bodies = [*opening(3), command("date.advance", date="2026-06-02")]
    hosted.start().play(bodies)
    log = server.redis.execute_command("SLOWLOG", "GET", -1)
    most, since = 0, 0
    for _, _, _, (name, *_), *_ in log:
        since = since + (name == b"XADD") if not name.startswith(b"EVALSHA") else 0
        most = max(most, since)
    assert 20 < most <= 40_000 / outbox.ENTRY_BYTES < hosted.client.progress("intake").length
    assert list(hosted.client.entries("events:cclf")) == Written().send(bodies).streams["events:cclf"]
    assert console("verify", "--strict").status == 0
