"""Reporting a service's health to Redis. It has its own thread, so a rule that never returns is reported too."""

import os
import socket
from threading import Thread
from typing import Any

import structlog
from redis import RedisError

from backstop import streams
from backstop.runtime.address import Address
from backstop.runtime.connection import connect, is_away
from backstop.runtime.health import REPORT_SECONDS, SILENT_SECONDS, copies, server_time
from backstop.runtime.settings import Settings
from backstop.runtime.vitals import Vitals

LAST_REPORT_SECONDS = 2.0


class Pulse:
    def __init__(self, service: str, vitals: Vitals, address: Address, settings: Settings) -> None:
        self._redis: Any = connect(address, SILENT_SECONDS)
        self._key = streams.key(settings.house, streams.health(service))
        self._copy = f"{socket.gethostname()}:{os.getpid()}"
        self._vitals = vitals
        self._log = structlog.get_logger().bind(service=service, house=settings.house)
        self._thread = Thread(target=self._beat, daemon=True)
        self._ending = self._tidied = self._warned = False

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._ending = True
        self._vitals.changed.set()
        self._thread.join(LAST_REPORT_SECONDS)

    def _beat(self) -> None:
        while True:
            self._vitals.changed.clear()
            last = self._ending
            try:
                self._report(last)
            except RedisError as error:
                if not is_away(error) and not self._warned:
                    self._log.warning("health cannot be reported", error=str(error))
                    self._warned = True
            if last:
                return
            self._vitals.changed.wait(REPORT_SECONDS)

    def _report(self, last: bool) -> None:
        if not self._tidied:
            earlier = copies(self._redis.hgetall(self._key), server_time(self._redis))
            if gone := [copy for copy, health in earlier.items() if health.state in ("stopped", "not running")]:
                self._redis.hdel(self._key, *gone)
            self._tidied = True
        health = self._vitals.health
        if last and health.state != "stopped":
            self._redis.hdel(self._key, self._copy)
        else:
            self._redis.hset(self._key, self._copy, health.written(server_time(self._redis)))
