"""Every service, each in its own process."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO

from backstop.failures import UNREACHABLE, Failure
from backstop.topology import SERVICES
from backstop_admin.local import processes


class Fleet:
    def __init__(self, settings: Mapping[str, str], log: IO[bytes] | None = None) -> None:
        self._log = log
        port = settings.get("metrics_port")
        self._metrics_ports = {name: str(int(port) + place) for place, name in enumerate(SERVICES)} if port else {}
        # In the environment rather than in flags, where any user could read a password.
        self._env = os.environ | {f"BACKSTOP_{name.upper()}": value for name, value in settings.items()}
        self.processes: dict[str, processes.Process] = {}

    def start(self, service: str) -> None:
        with processes.uninterrupted():
            command = [sys.executable, "-P", "-m", "backstop_console", "serve", service]
            env = self._env | {"BACKSTOP_METRICS_PORT": self._metrics_ports.get(service, "")}
            self.processes[service] = processes.start(command, env, self._log)

    def check(self) -> None:
        for service, process in self.processes.items():
            if process.poll() is not None:
                raise Failure(f"{service} stopped with status {process.returncode}", status=UNREACHABLE)


@contextmanager
def running_fleet(log: IO[bytes] | None = None, /, **settings: str) -> Iterator[Fleet]:
    """Metrics and waiting for replicas are off unless asked for here, since a throwaway house wants neither."""
    fleet = Fleet({"wait_for_replicas": "0"} | settings, log)
    try:
        for service in SERVICES:
            fleet.start(service)
        yield fleet
    finally:
        processes.stop(list(fleet.processes.values()))
