"""Redis and each service in its own container, driven by the console and read from outside."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from time import monotonic, sleep

import pytest
import redis
from redis.exceptions import NoPermissionError
from testcontainers.core.container import DockerContainer
from testcontainers.core.network import Network

from backstop.topology import SERVICES
from backstop_admin.access.users import User
from tests.support.access import MEMBERS, check_members_streams, key, refusals, settings_of
from tests.support.live import PATIENCE, ROOT, free_port, until
from tests.support.written import Written, example

CRISIS = (ROOT / "examples" / "filed-example.yaml").read_text()


class Deployment:
    def __init__(self, image, folder, stack):
        self.image, self.folder, self.stack = image, folder, stack
        self.network = stack.enter_context(Network())
        self.containers, self.port = {}, free_port()
        members = [flag for member in MEMBERS for flag in ("--member", member)]
        self.run({}, "acl", "secrets", "--house", "test", "--address", "redis://redis:6379", *members)
        server = DockerContainer("redis:7", command=["redis-server", "/etc/backstop/redis.conf"], user="redis")
        server.with_volume_mapping(ROOT / "deploy" / "redis.conf", "/etc/backstop/redis.conf")
        server.with_volume_mapping(folder / "secrets" / "server", "/etc/backstop/acl")
        server.ports["6379/tcp"] = ("127.0.0.1", self.port)  # `with_bind_ports` would bind every interface.
        self._keep("redis", server.with_network_aliases("redis"))
        until(self._answers)

    def settings(self, user):
        return settings_of(self.folder / "secrets" / f"{user}.env")

    def start_services(self):
        for service in SERVICES:
            container = DockerContainer(self.image, command=["serve", service])
            self._keep(service, container.with_envs(**self.settings(f"test.{service}")))

    def run(self, settings, *arguments):
        """The console, in a container that lasts for this one command."""
        console = DockerContainer(self.image, command=list(arguments), user=f"{os.getuid()}:{os.getgid()}")
        console.with_envs(**settings).with_network(self.network).with_volume_mapping(self.folder, "/work", "rw")
        with console:
            status = console.get_wrapped_container().wait(timeout=3 * PATIENCE)["StatusCode"]
            out, err = console.get_logs()
        assert status == 0, err.decode()
        return out

    def console(self, *arguments):
        return self.run(self.settings("test.operator"), *arguments)

    def from_outside(self, user):
        """A plain Redis client on the host, with nothing of Backstop's."""
        if user in MEMBERS:
            user = User(role="member", house="test", member=user).name
        return redis.Redis.from_url(self.settings(user)["BACKSTOP_REDIS_URL"].replace("redis:6379", self._outside))

    @property
    def _outside(self):
        return f"127.0.0.1:{self.port}"

    def _keep(self, name, container):
        self.containers[name] = self.stack.enter_context(container.with_network(self.network)).get_wrapped_container()

    def _answers(self):
        with suppress(redis.ConnectionError), self.from_outside("backstop-admin") as admin:
            return admin.ping()


@pytest.fixture
def deployment(image, tmp_path):
    with ExitStack() as stack:
        yield Deployment(image, tmp_path, stack)


def subscribe(connection, stream, count):
    """Follow a stream as a settlement system would, resuming after the last entry when the server goes away."""
    bodies, after, deadline = [], "0-0", monotonic() + 3 * PATIENCE
    while len(bodies) < count and monotonic() < deadline:
        try:
            for _, entries in connection.xread({key(stream): after}, block=500):
                bodies += [fields[b"json"] for _, fields in entries]
                after = entries[-1][0]
        except (redis.ConnectionError, redis.TimeoutError):
            sleep(0.2)
    return bodies


def test_containers_killed_in_mid_crisis_change_no_notice(deployment):
    bodies = example("filed-example")
    undisturbed = Written().send(bodies).streams
    expected = {stream: [body for _, body in undisturbed[stream]] for stream in ("notices", "notices:Y")}
    (deployment.folder / "first-default.yaml").write_text(CRISIS[: CRISIS.index("  - {date: 2018-10-17")])
    operator, containers = deployment.from_outside("test.operator"), deployment.containers
    deployment.start_services()

    with ThreadPoolExecutor() as pool:
        heard = {
            stream: pool.submit(subscribe, deployment.from_outside(user), stream, len(expected[stream]))
            for user, stream in [("test.subscriber", "notices"), ("Y", "notices:Y")]
        }
        deployment.console("publish", "first-default.yaml", "--timeout", "120")
        until(lambda: operator.xlen(key("notices:Y")))
        containers["allocation"].kill()

        sent = operator.xlen(key("commands"))
        rest = pool.submit(deployment.console, "publish", "filed-example", "--timeout", "120")
        until(lambda: operator.xlen(key("commands")) > sent + 1)
        assert operator.xlen(key("notices")) < len(expected["notices"])
        for name in ("redis", "notifications"):
            containers[name].kill()
            containers[name].wait()
        for name in ("redis", "notifications", "allocation"):
            containers[name].start()

        rest.result()
        assert {stream: future.result() for stream, future in heard.items()} == expected

    assert deployment.console("notices", "--json").splitlines() == expected["notices"]
    assert b"is verified" in deployment.console("verify", "--strict")


def test_redis_7_makes_the_same_denials(deployment):
    users = {}
    for user, command in refusals():
        with pytest.raises(NoPermissionError):
            (users.get(user) or users.setdefault(user, deployment.from_outside(user))).execute_command(*command)
            pytest.fail(f"{user} was allowed {command}")
    check_members_streams(deployment.from_outside("backstop-admin"), deployment.from_outside)
