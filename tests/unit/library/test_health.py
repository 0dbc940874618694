from backstop.runtime import vitals as vitals_module
from backstop.runtime.durability import risks
from backstop.runtime.health import Health, read_health, server_time
from backstop.runtime.vitals import Vitals


def test_a_service_is_stuck_when_a_step_outlasts_the_limit(monkeypatch):
    clock = [0]
    monkeypatch.setattr(vitals_module, "monotonic", lambda: clock[0])
    vitals = Vitals(stuck_seconds=60)
    assert not vitals.health.healthy
    vitals.enter("ok")
    clock[0] = 60
    assert vitals.health.healthy
    clock[0] = 61
    assert (vitals.health.state, vitals.health.healthy) == ("stuck", False)
    vitals.turned(["allocation"])
    assert (str(vitals.health), vitals.health.healthy) == ("waiting: for allocation", True)


def test_a_service_is_as_well_as_its_best_copy_that_still_reports(server):
    now = server_time(server.redis)
    reports = {
        "intake": {"a": Health("ok").written(now - 11), "b": Health("stuck").written(now + 60), "barrier": ""},
        "margin": {"a": Health("stopped", "why").written(now - 500), "b": "garbage"},
        "cclf": {"a": Health("ok").written(now - 11)},
    }
    for service, copies in reports.items():
        server.redis.hset(f"backstop:{{h}}:health:{service}", mapping=copies)
    found = read_health(server.redis, "h", [*reports, "allocation"])
    assert [health.state for health in found.values()] == ["stuck", "stopped", "not running", "not running"]


def test_only_a_server_that_could_lose_data_is_warned_of():
    durable = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
    assert not list(risks(durable))
    assert not list(risks({"appendonly": "yes"}))
    assert "everysec" in next(risks(durable | {"appendfsync": "everysec"}))
    assert "not checked" in next(risks({}))
