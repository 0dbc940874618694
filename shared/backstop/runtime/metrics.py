"""Prometheus metrics. Lag is read when it is scraped, so that it is right even while the service is stuck."""

from math import nan
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, start_http_server
from redis import RedisError

from backstop import streams
from backstop.contracts.events.house import CommandRejected
from backstop.runtime.address import Address
from backstop.runtime.connection import CONNECT_TIMEOUT, connect
from backstop.runtime.settings import BadSetting, Settings
from backstop.runtime.store import progress_of
from backstop.runtime.vitals import Vitals
from backstop.runtime.worker import Batch
from backstop.topology import INTAKE

COMMIT_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30)


class Metrics:
    def __init__(self, service: str, vitals: Vitals, address: Address, settings: Settings) -> None:
        registry = CollectorRegistry()
        ProcessCollector(registry=registry)

        def metric(kind: Any, name: str, meaning: str, **options: Any) -> Any:
            family = kind(f"backstop_{name}", meaning, ["house", "service"], registry=registry, **options)
            return family.labels(settings.house, service)

        self._redis: Any = connect(address, CONNECT_TIMEOUT)
        self._service, self._house, self._vitals = service, settings.house, vitals
        metric(Gauge, "lag_commands", "Commands waiting for the service").set_function(self._lag)
        metric(Gauge, "position", "The last command that it finished").set_function(lambda: vitals.position)
        metric(Gauge, "healthy", "1 if it is healthy, else 0").set_function(lambda: vitals.health.healthy)
        self._rejections = metric(Counter, "rejections", "Commands that it refused")
        self._dead_letters = metric(Counter, "dead_letters", "Unreadable commands that it set aside")
        self._commit_time = metric(Histogram, "commit_seconds", "The time a commit took", buckets=COMMIT_BUCKETS)
        try:
            start_http_server(settings.metrics_port or 0, settings.metrics_host, registry)
        except (OSError, UnicodeError) as error:
            where = f"{settings.metrics_host}:{settings.metrics_port}"
            raise BadSetting(f"metrics cannot be served on {where}: {error}") from None

    def _lag(self) -> float:
        position = self._vitals.position
        try:
            return float(self._available() - position)
        except RedisError:
            return nan

    def _available(self) -> int:
        """Only intake may read the commands. For the rest, a command exists once intake has numbered it."""
        if self._service == INTAKE:
            return int(self._redis.xlen(streams.key(self._house, streams.COMMANDS)))
        return progress_of(self._redis.xrevrange(streams.key(self._house, streams.progress(INTAKE)), count=1)).position

    def record(self, batch: Batch, seconds: float) -> None:
        self._commit_time.observe(seconds)
        for refusal in batch.refusals:
            (self._rejections if isinstance(refusal, CommandRejected) else self._dead_letters).inc()
