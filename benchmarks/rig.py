"""A house to measure: the embedded server with `appendfsync always`, and each service in its own process."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

from backstop import streams
from backstop.client import Client
from backstop.topology import SERVICES
from backstop_admin.local.fleet import Fleet, running_fleet
from backstop_admin.local.server import EmbeddedServer, embedded_server

HOUSE = "bench"
PIPELINE = 1000


@dataclass
class Rig:
    folder: Path
    server: EmbeddedServer
    fleet: Fleet
    client: Client

    def add(self, stream: str, bodies: Sequence[bytes], field: bytes = streams.FIELD) -> None:
        """One plain XADD for each, pipelined."""
        for start in range(0, len(bodies), PIPELINE):
            with self.client.redis.pipeline(transaction=False) as adds:
                for body in bodies[start : start + PIPELINE]:
                    adds.xadd(stream, {field: body})
                adds.execute()

    def play(self, bodies: Sequence[bytes]) -> float:
        """Seconds from the first XADD until every service has finished the last command."""
        started, commands = perf_counter(), self.client.key(streams.COMMANDS)
        self.add(commands, bodies)
        self.client.wait(SERVICES, self.client.redis.xlen(commands))
        return perf_counter() - started

    def length(self, name: str) -> int:
        return int(self.client.redis.xlen(self.client.key(name)))

    def await_notice(self, sequence: int) -> None:
        while not self.client.redis.xread({self.client.key(streams.NOTICES): f"{sequence - 1}-0"}, 1, 1000):
            self.fleet.check()

    def cpu_seconds(self) -> Counter[str]:
        """By process, over all of its threads."""
        used: Counter[str] = Counter()
        for name, pid in self._pids().items():
            for thread in Path(f"/proc/{pid}/task").glob("*/schedstat"):
                used[name] += int(thread.read_text().split()[0]) / 1e9
        return used

    def peak_megabytes(self) -> float:
        """The sum of each process's own peak."""
        return sum(int(_proc(pid, "status").partition("VmHWM:")[2].split()[0]) for pid in self._pids().values()) / 1024

    def _pids(self) -> dict[str, int]:
        running = {"server": self.server.process, **self.fleet.processes}
        return {name: process.pid for name, process in running.items() if process}


def _proc(pid: int, name: str) -> str:
    return Path(f"/proc/{pid}/{name}").read_text()


@contextmanager
def running_rig() -> Iterator[Rig]:
    """The services are up, and have finished one unreadable command, before anything is timed."""
    with (
        tempfile.TemporaryDirectory(prefix="backstop-bench-") as name,
        embedded_server(Path(name)) as server,
        (Path(name) / "services.log").open("wb") as log,
        running_fleet(log, redis_url=server.url, house=HOUSE, data_dir=name) as fleet,
        Client(server.url, HOUSE, timeout=300) as client,
    ):
        client.while_waiting = fleet.check
        rig = Rig(Path(name), server, fleet, client)
        rig.play([b"ready?"])
        yield rig
