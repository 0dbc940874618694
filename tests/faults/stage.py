"""A live house playing the crisis, beside an undisturbed one that plays it in memory."""

import json
import os
from contextlib import closing
from http.client import HTTPConnection
from itertools import islice
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from backstop.service import Post
from backstop.topology import SERVICES
from backstop_views.wiring import new_simulation
from tests.faults.crisis import crisis
from tests.support.live import LiveHouse, until

# The opening, and the first default to its end.
ONE_ACT = 30


class Stage(LiveHouse):
    def __init__(self, url, folder, house="test", seed=0, payments=6, **settings):
        super().__init__(url, folder, house, **settings)
        self.expected = {}
        self._script = crisis(seed, payments)
        self._undisturbed = new_simulation()

    def take(self, count):
        """The next commands. The undisturbed house has had them, and the live one has not."""
        bodies = list(islice(self._script, count))
        for body in bodies:
            for post in self._undisturbed.send(body).outputs.get("notifications", ()):
                for stream in post.streams if isinstance(post, Post) else ():
                    self.expected.setdefault(stream, []).append(post.body)
        return bodies

    def play(self, count):
        return self.client.send(self.take(count))

    def settle(self, services=SERVICES):
        self.client.while_waiting = lambda: self._assert_running(services)
        try:
            self.client.progress("intake")
            super().settle(services)
        finally:
            self.client.while_waiting = lambda: None

    def _assert_running(self, services):
        for service in services:
            assert self.processes[service].poll() is None, self.log(service)

    def assert_undisturbed(self):
        """Every notice stream, byte for byte."""
        self.settle()
        assert self.expected["notices"]
        for stream, bodies in self.expected.items():
            assert [body for _, body in self.client.entries(stream)] == bodies, stream

    def logged(self, service, event):
        lines = [json.loads(line) for line in self.log(service).split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"].startswith(event)]

    def start_and_wait(self, *services):
        before = {service: self._starts(service) for service in services}
        self.start(*services)
        for service in services:
            until(lambda name=service: self._assert_running([name]) or self._starts(name) > before[name])

    def _starts(self, service):
        return len(self.logged(service, "started")) if service in self.processes else 0

    def cpu(self):
        """The seconds that the services have used, where /proc tells."""
        stats = [Path(f"/proc/{process.pid}/stat") for process in self.processes.values()]
        fields = [stat.read_text().rpartition(")")[2].split() for stat in stats if stat.exists()]
        return sum(int(field[11]) + int(field[12]) for field in fields) / os.sysconf("SC_CLK_TCK")

    def metrics(self):
        with closing(HTTPConnection("127.0.0.1", int(self.env["BACKSTOP_METRICS_PORT"]))) as connection:
            connection.request("GET", "/metrics")
            families = text_string_to_metric_families(connection.getresponse().read().decode())
        return {sample.name: sample.value for family in families for sample in family.samples}

    def last_words(self, service):
        """Why a service stopped itself."""
        assert self.processes[service].wait(120) == 1, self.log(service)
        last = self.logged(service, "stopped")[-1]
        assert last["level"] == "critical"
        return f"{last['event']}: {last['reason']}"
