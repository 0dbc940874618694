"""Redis empty, trimmed or out of memory: a service stops loudly, and writes nothing more."""

import shutil
import signal

import pytest

from backstop.runtime.health import read_health
from backstop.runtime.records import Damaged
from backstop_admin.repairs.keys import accept_loss
from tests.faults.schedules import Recording
from tests.faults.stage import Stage

SO_FAR = 20


@pytest.fixture(scope="module")
def recording():
    return Recording(seed=0, commands=30)


@pytest.fixture
def stage(server, tmp_path, recording):
    """A house in mid-crisis, with no service running."""
    stage = Stage(server.url, tmp_path / "house")
    load(stage, recording.stores[SO_FAR])
    yield stage
    stage.stop()


def load(stage, memory):
    with stage.client.redis.pipeline() as step:
        for stream, entries in memory.entries.items():
            for entry_id, body in entries:
                step.xadd(stage.client.key(stream), {"json": body}, id=entry_id)
        step.execute()


def contents(stage):
    keys = stage.client.redis.scan_iter(_type="stream")
    return {key.decode().rpartition("}:")[2]: stage.client.redis.xrange(key) for key in keys}


def test_an_emptied_redis_stops_services_even_after_a_restart_until_it_is_restored(server, stage, recording):
    services = ("intake", "notifications")
    stage.start_and_wait(*services)
    server.kill()
    shutil.rmtree(server.folder / "appendonlydir")
    server.start()
    assert all("come back empty" in stage.last_words(service) for service in services)

    stage.client.send(recording.bodies[:1])
    stage.start(*services)
    assert all("come back empty" in stage.last_words(service) for service in services)
    assert list(contents(stage)) == ["commands"]
    assert read_health(stage.client.redis, stage.name, ["intake"])["intake"].state == "stopped"

    server.redis.flushall()
    load(stage, recording.stores[SO_FAR - 5])
    accept_loss(stage.client)
    stage.start_and_wait("intake")
    assert stage.logged("intake", "Redis has gone back")[0]["was"] == SO_FAR


def test_a_house_starts_afresh_once_the_folder_named_is_deleted(server, stage):
    stage.start_and_wait("intake")
    stage.kill("intake")
    server.redis.flushall()
    stage.start("intake")
    shutil.rmtree(stage.last_words("intake").partition("or delete ")[2].removesuffix(" to start afresh"))
    stage.start("intake")
    assert not stage.client.outcomes(stage.play(1))[0].rejected


def test_a_lone_server_that_has_gone_back_stops_a_running_service(server, stage, recording):
    stage.start_and_wait("intake")
    stage.processes["intake"].send_signal(signal.SIGSTOP)
    server.kill()
    shutil.rmtree(server.folder / "appendonlydir")
    server.start()
    load(stage, recording.stores[SO_FAR - 5])
    stage.processes["intake"].send_signal(signal.SIGCONT)
    assert "lost commits" in stage.last_words("intake")


def test_each_trimmed_stream_stops_its_idle_service(stage):
    trimmed = {"intake": "commands", "allocation": "events:allocation", "notifications": "notices"}
    stage.start_and_wait(*trimmed)
    for stream in trimmed.values():
        stage.client.redis.xtrim(stage.client.key(stream), maxlen=2, approximate=False)
    for service, stream in trimmed.items():
        assert stage.client.key(stream) in stage.last_words(service)
    with pytest.raises(Damaged, match="trimmed"):
        stage.play(1)


def test_a_command_deleted_before_it_was_read_is_not_passed_over(stage, recording):
    stage.client.send(recording.bodies[SO_FAR : SO_FAR + 3])
    stage.client.redis.xdel(stage.client.key("commands"), list(stage.client.entries("commands"))[SO_FAR + 1][0])
    stage.client.redis.delete(stage.client.key("notices"))
    before = contents(stage)
    stage.start("intake", "notifications")
    assert f"it holds {SO_FAR + 2} of {SO_FAR + 3} entries" in stage.last_words("intake")
    assert "notices has been trimmed: it holds 0 of" in stage.last_words("notifications")
    assert contents(stage) == before


def test_out_of_memory_stops_a_service_with_no_half_commit_and_it_resumes_when_there_is_room(server, stage, recording):
    stage.start_and_wait("intake")
    before = contents(stage)
    with server.redis.pipeline() as step:
        for body in recording.bodies[SO_FAR:]:
            step.xadd(stage.client.key("commands"), {"json": body})
        step.config_set("maxmemory", 1).execute()
    assert "out of memory" in stage.last_words("intake")
    assert contents(stage) | {"commands": []} == before | {"commands": []}

    server.redis.config_set("maxmemory", 0)
    stage.start("intake").settle(["intake"])
    assert list(stage.client.entries("events:intake")) == recording.stores[-1].entries["events:intake"]
