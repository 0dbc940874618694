"""Each fault, done to a running house while it has work. The tests do each once, and chaos does them at random."""

import signal
import time
from typing import NamedTuple

from backstop.topology import SERVICES
from tests.faults.proxy import Proxy
from tests.faults.stage import Stage
from tests.support.live import Server, until

UNREADABLE = (b"", b"not json", b"\xff\xfe", b"[]", b'{"specversion":"1.0"}', b"[" * 5000)


class Rig(NamedTuple):
    """The services and the client reach the server through the proxy."""

    server: Server
    proxy: Proxy
    stage: Stage

    @classmethod
    def build(cls, folder, **options):
        server = Server(folder / "server")
        proxy = Proxy(server.port)
        return cls(server, proxy, Stage(proxy.url, folder / "house", **options))

    def stop(self):
        self.stage.stop()
        self.proxy.close()
        self.server.kill()


def _catch_at_work(stage, random, service):
    """Return at a random moment after the service has begun on a backlog."""
    numbers = stage.play(random.randint(15, 40))
    stage.client.wait([service], random.choice(numbers[: len(numbers) // 2]))
    time.sleep(random.uniform(0, 0.005))


def kill_service(rig, random, service=None):
    service = service or random.choice(SERVICES)
    _catch_at_work(rig.stage, random, service)
    rig.stage.kill(service)
    rig.stage.start(service)


def terminate_service(rig, random, service=None):
    service = service or random.choice(SERVICES)
    rig.stage.settle([service])
    until(lambda: _is_loaded(rig.stage, service))
    _catch_at_work(rig.stage, random, service)
    rig.stage.processes[service].terminate()
    assert rig.stage.processes[service].wait(120) == 0
    rig.stage.start(service)


def _is_loaded(stage, service):
    reports = stage.client.redis.hgetall(stage.client.key(f"health:{service}"))
    return any(copy.endswith(b":%d" % stage.processes[service].pid) for copy in reports)


def kill_redis(rig, random):
    _catch_at_work(rig.stage, random, random.choice(SERVICES))
    rig.server.kill()
    rig.server.start()


def pause_redis(rig, random, seconds=None):
    _catch_at_work(rig.stage, random, "intake")
    rig.server.process.send_signal(signal.SIGSTOP)
    try:
        time.sleep(seconds or random.uniform(0, 5))
    finally:
        rig.server.process.send_signal(signal.SIGCONT)


def cut_after_commit(rig, random, services=None):
    for service in services or [random.choice(SERVICES)]:
        # A commit has the service's progress twice, before and after. A mere check has it once.
        progress = b'backstop/%b\\", \\"type\\": \\"service.progressed' % service.encode()
        rig.proxy.cut_after(lambda request, progress=progress: request.count(progress) == 2, b"done")
    for _ in range(50):
        if not rig.proxy.traps:
            return
        rig.stage.play(10)
        rig.stage.settle()
    raise AssertionError("the proxy recognised no commit")


def cut_after_send(rig, random):
    rig.proxy.cut_after(lambda request: b"XADD" in request and b"MULTI" in request, b"*")
    numbers = rig.stage.play(random.randint(1, 10))
    assert not rig.proxy.traps
    return numbers


def send_duplicates(rig, random):
    bodies = rig.stage.take(20)
    again = [body for place in range(20) for body in (bodies[place], random.choice(bodies[: place + 1]))]
    return rig.stage.client.send(again)


def send_bad_entry(rig, random, bad=None):
    before, after = rig.stage.take(2)
    return rig.stage.client.send([before, random.choice(UNREADABLE) if bad is None else bad, after])


def kill_one_of_two_copies(rig, random, services=None):
    stage, services = rig.stage, services or [random.choice(SERVICES)]
    first = [stage.processes[service] for service in services]
    stage.start_and_wait(*services)
    for _ in range(5):
        stage.play(random.randint(1, 12))
        stage.settle()
    _catch_at_work(stage, random, services[0])
    for process in first:
        assert process.poll() is None
        process.kill()
        process.wait()
    stage.play(20)


FAULTS = (
    kill_service,
    terminate_service,
    kill_redis,
    pause_redis,
    cut_after_commit,
    cut_after_send,
    send_duplicates,
    send_bad_entry,
    kill_one_of_two_copies,
)
