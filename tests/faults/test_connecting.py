import pytest

from tests.faults.stage import Stage
from tests.support.live import Server, backstop, environment, free_port, until


def test_a_house_runs_over_tls_and_logs_no_password(resting):
    resting.stage.assert_undisturbed()
    assert not any(resting.password in resting.stage.log(service) for service in resting.stage.processes)


def test_an_untrusted_certificate_is_refused(resting):
    result = backstop("health", env=environment(redis_url=resting.stage.url.partition("?")[0]))
    assert (result.returncode, "certificate verify failed" in result.stderr) == (3, True)


def test_a_wrong_password_stops_a_service(resting, tmp_path):
    url = resting.stage.url.replace(resting.password, "guessed")
    result = backstop("serve", "margin", env=environment(redis_url=url, data_dir=tmp_path))
    assert (result.returncode, "refused this user" in result.stderr) == (3, True)
    assert "guessed" not in result.stderr


def test_a_url_that_cannot_be_used_is_named_as_the_cause(tmp_path):
    result = backstop("serve", "intake", env=environment(redis_url="127.0.0.1:1", data_dir=tmp_path))
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "the Redis URL cannot be used" in result.stderr


@pytest.fixture
def careless(tmp_path):
    server = Server(tmp_path / "server", "--appendonly", "no", "--maxmemory-policy", "allkeys-lru")
    (tmp_path / "a-file").touch()
    stage = Stage(server.url, tmp_path / "house", metrics_port=free_port())
    stage.env["BACKSTOP_DATA_DIR"] = str(tmp_path / "a-file")
    yield server, stage
    stage.stop()
    server.kill()


def test_a_service_waits_for_redis_warns_of_what_could_lose_data_and_stops_when_told(careless):
    server, stage = careless
    server.kill()
    stage.start("intake")
    until(lambda: stage.logged("intake", "redis is away"))
    assert stage.metrics()["backstop_healthy"] == 0
    assert stage.console("health", "intake").returncode == 3

    server.start()
    opening = stage.take(1)[0]
    stage.client.send([opening, b"unreadable", b"so is this", opening.replace(b"ficc", b"nscc")])
    until(lambda: stage.metrics()["backstop_position"] == 4)
    warnings = " ".join(line["reason"] for line in stage.logged("intake", "Redis could lose data"))
    assert "no append-only file" in warnings
    assert "allkeys-lru" in warnings
    until(lambda: stage.logged("intake", "no witness can be kept"))
    metrics = stage.metrics()
    counted = ("healthy", "lag_commands", "rejections_total", "dead_letters_total", "commit_seconds_count")
    assert [metrics[f"backstop_{name}"] for name in counted] == [1, 0, 1, 2, 1]
    taken = stage.console("serve", "margin")
    assert (taken.returncode, "metrics cannot be served" in taken.stderr) == (2, True)

    server.kill()
    stage.processes["intake"].terminate()
    assert stage.processes["intake"].wait(120) == 0
