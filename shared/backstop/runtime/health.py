"""What each running copy of a service reports of itself, and what a reader makes of the reports."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, get_args

from redis.exceptions import ResponseError

from backstop import streams

# Best first. One that is `waiting` is well itself, and is held up by another.
State = Literal["ok", "waiting", "starting", "blocked", "stuck", "stopped", "not running"]

REPORT_SECONDS = 3.0
SILENT_SECONDS = 10.0
# The one field of the hash that is no report: intake writes it to have a write to WAIT for.
BARRIER = b"barrier"


class Health(NamedTuple):
    state: State
    detail: str = ""

    @property
    def healthy(self) -> bool:
        return self.state in ("ok", "waiting")

    def __str__(self) -> str:
        return f"{self.state}: {self.detail}" if self.detail else self.state

    def written(self, now: float) -> str:
        return json.dumps({"state": self.state, "detail": self.detail, "at": now})


def server_time(redis: Any) -> float:
    """Reports are dated and judged by the one clock that all hosts share."""
    seconds, microseconds = redis.time()
    return float(seconds + microseconds / 1e6)


def copies(reports: Mapping[bytes, bytes], now: float) -> dict[bytes, Health]:
    return {copy: _judge(report, now) for copy, report in reports.items() if copy != BARRIER}


def _judge(written: bytes, now: float) -> Health:
    try:
        report = json.loads(written)
        health, silence = Health(report["state"], str(report["detail"])), now - report["at"]
    except (ValueError, KeyError, TypeError):
        return Health("not running", "its report cannot be read")
    if silence > SILENT_SECONDS and health.state != "stopped":
        return Health("not running", f"no report for {silence:.0f} seconds: it is dead, frozen or cut off from Redis")
    return health


def read_health(redis: Any, house: str, services: Iterable[str]) -> dict[str, Health]:
    """A service is as well as the best of its copies."""
    now = server_time(redis)
    return {service: _best(redis, streams.key(house, streams.health(service)), now) for service in services}


def _best(redis: Any, key: str, now: float) -> Health:
    try:
        found = copies(redis.hgetall(key), now).values()
    except ResponseError as error:
        if "WRONGTYPE" not in str(error):
            raise
        return Health("not running", f"{key} is a key of the wrong type: run `backstop repair`")
    rank = {state: place for place, state in enumerate(get_args(State))}
    return min(found, key=lambda health: rank.get(health.state, 99), default=Health("not running"))
