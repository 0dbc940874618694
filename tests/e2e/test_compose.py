"""docker-compose.yml itself, through `make up`, `make down` and the runbook's recovery."""

import json
import subprocess
from decimal import Decimal
from urllib.request import ProxyHandler, build_opener
from uuid import uuid4

import pytest
import redis

from backstop.topology import SERVICES
from tests.support.access import settings_of
from tests.support.live import ROOT, environment, free_port, until
from tests.support.written import Written, example

NOTICES = [body.decode() for _, body in Written().send(example("filed-example")).streams["notices"]]


class Stack:
    """Its project, image, secrets and port are its own, so it leaves a real house on this machine alone."""

    def __init__(self, engine, image, folder):
        self.engine, self.folder, self.project = engine, folder, f"backstop-test-{uuid4().hex[:8]}"
        self.env = environment(image=image, secrets=folder / "secrets", redis_port=free_port())
        self.env["COMPOSE_PROJECT_NAME"] = self.project

    def run(self, *command, check=True):
        ran = subprocess.run(
            command,
            cwd=self.folder,
            env=self.env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert not check or ran.returncode == 0, ran.stdout + ran.stderr
        return ran

    def make(self, target):
        return self.run("make", "-C", ROOT, target)

    def compose(self, *arguments):
        return self.run(ROOT / "deploy" / "compose", *arguments).stdout

    def console(self, *arguments, check=True):
        return self.run(ROOT / "deploy" / "console", *arguments, check=check)

    def containers(self):
        found = self.engine.containers.list(all=True, filters={"label": f"com.docker.compose.project={self.project}"})
        return {container.labels["com.docker.compose.service"]: container for container in found}

    def notices(self):
        return self.console("notices", "--json").stdout.splitlines()


@pytest.fixture(scope="module")
def stack(engine, image, tmp_path_factory):
    stack = Stack(engine, image, tmp_path_factory.mktemp("compose"))
    try:
        stack.printed = stack.make("up")
        stack.console("publish", "filed-example", "--timeout", "120")
        until(lambda: stack.notices() == NOTICES)
        yield stack
    finally:
        stack.run(ROOT / "deploy" / "compose", "down", "--volumes", check=False)


def test_every_container_is_healthy_unprivileged_and_bound_to_loopback(stack):
    assert stack.containers().keys() == {"redis", *SERVICES}
    for container in stack.containers().values():
        until(lambda container=container: container.reload() or container.health == "healthy")
        assert container.exec_run("id -u").output.strip() != b"0"
        assert container.attrs["HostConfig"]["RestartPolicy"]["Name"] == "unless-stopped"
        assert {binding["HostIp"] for bindings in container.ports.values() for binding in bindings} == {"127.0.0.1"}


def test_metrics_are_served_on_loopback(stack):
    address = stack.compose("port", "allocation", "9464").strip()
    assert address.startswith("127.0.0.1:")
    with build_opener(ProxyHandler({})).open(f"http://{address}/metrics", timeout=30) as page:
        assert b'backstop_lag_commands{house="ficc",service="allocation"} 0.0' in page.read()


def test_no_secret_is_printed_or_logged_and_no_service_fears_for_its_data(stack):
    said = stack.printed.stdout + stack.printed.stderr + stack.compose("logs")
    users = json.loads((stack.folder / "secrets" / "users.json").read_text())["users"]
    assert "started" in said and not any(user["password"] in said for user in users)
    assert "could lose data" not in said and "no witness" not in said


def test_a_service_that_is_killed_is_started_again(stack):
    allocation = stack.containers()["allocation"]
    allocation.exec_run(["sh", "-c", "kill -9 $(cat /proc/1/task/1/children)"])
    until(lambda: allocation.reload() or allocation.attrs["RestartCount"])
    until(lambda: stack.console("health", check=False).returncode == 0)


def test_a_member_is_given_a_user_while_the_house_runs(stack):
    stack.console("--admin", "acl", "secrets", "--member", "Y", "--apply")
    url = settings_of(stack.folder / "secrets" / "ficc.member-Y.env")["BACKSTOP_REDIS_URL"]
    with redis.Redis.from_url(url.replace("redis:6379", f"127.0.0.1:{stack.env['BACKSTOP_REDIS_PORT']}")) as member:
        assert member.xlen("backstop:{ficc}:notices:Y")
        with pytest.raises(redis.exceptions.NoPermissionError):
            member.xlen("backstop:{ficc}:notices:X")


def test_the_house_outlives_down_and_comes_back_from_a_backup_when_its_volume_is_lost(stack):
    stack.make("down")
    assert not stack.containers()
    stack.make("up")
    assert stack.notices() == NOTICES
    stack.console("backup", "house.backup")

    stack.make("down")
    stack.engine.volumes.get(f"{stack.project}_redis").remove()
    stack.compose("up", "--detach", "intake")
    until(lambda: "Redis has come back empty" in stack.compose("logs", "intake"))
    stack.compose("stop", "intake")

    assert stack.console("restore", "house.backup", check=False).returncode == 3
    stack.console("--admin", "restore", "house.backup")
    stack.make("up")
    stack.console("publish", "payment.record", "--member", "X", "--division", "GSD", "--amount", "1.00")
    until(lambda: len(stack.notices()) > len(NOTICES))
    *before, receipt = stack.notices()
    assert before == NOTICES and json.loads(receipt)["type"] == "payment.received"
    stack.console("verify", "--strict")


def test_a_default_runs_under_two_person_control(stack):
    """The steps of docs/controls.md. Controls cannot be turned off, so this test comes last."""

    def person(name, *arguments):
        key, passphrase = f"BACKSTOP_KEY={stack.folder / name}.key", f"BACKSTOP_KEY_PASSPHRASE={name}'s secret"
        return stack.run("env", key, passphrase, ROOT / "deploy" / "console", "--as", name, *arguments, check=False)

    stack.console("--admin", "acl", "secrets", "--person", "alice", "--person", "bob", "--apply")
    operators = []
    for name in "alice", "bob":
        stack.run("env", f"BACKSTOP_KEY_PASSPHRASE={name}'s secret", ROOT / "deploy" / "console", "keys", "new", name)
        operators += "--operators", f"name={name},key={name}.key.pub,may=*"
    assert "needs its passphrase" in stack.console("keys", "show", "alice.key", check=False).stderr
    stack.console("publish", "controls.enable", "--realm", "containers", *operators)
    before = len(stack.notices())

    default = "publish", "member.cease_to_act", "--event", "y-default", "--member", "Y", "--id", "default"
    loss = "publish", "loss.report", "--event", "b-default", "--losses", "GSD=1000000", "--id", "loss"
    assert "not signed" in stack.console(*default, check=False).stderr
    for command in loss, default:
        assert "waiting for approval by bob" in person("alice", *command).stdout
    stack.compose("restart", "intake")
    assert "nobody may approve their own" in person("alice", "approve", "loss", "--yes").stderr
    for id in "loss", "default":
        approved = person("bob", "approve", id, "--yes")
        assert approved.returncode == 0, approved.stderr

    trail = map(json.loads, stack.console("log", "--json", "--person", "alice").stdout.splitlines())
    assert [(line["id"], line["decided_by"], line["outcome"]) for line in trail] == [
        ("loss", "bob", "accepted"),
        ("default", "bob", "accepted"),
    ]
    notices = map(json.loads, stack.notices()[before:])
    assert sum(Decimal(n["data"]["amount"]) for n in notices if n["type"] == "loss_allocation.notice") == 1_000_000
    stack.console("verify", "--strict")
