"""Whether a server is set up to keep what it acknowledges.

It needs INFO to see the append-only file and the eviction policy, and CONFIG GET to see `appendfsync`.
"""

from collections.abc import Awaitable, Iterator, Mapping
from typing import Any

from redis.exceptions import ResponseError


async def describe_server(redis: Any) -> dict[str, Any]:
    """As much as this user may see: a restricted one is often denied CONFIG, and sometimes INFO."""
    info = await _if_allowed(redis.info())
    config = await _if_allowed(redis.config_get("appendonly", "appendfsync", "maxmemory-policy", "dir"))
    if "aof_enabled" in info:
        config.setdefault("appendonly", "yes" if info["aof_enabled"] else "no")
    if "maxmemory_policy" in info:
        config.setdefault("maxmemory-policy", info["maxmemory_policy"])
    return config


async def count_replicas(redis: Any) -> int:
    return int((await _if_allowed(redis.info("replication"))).get("connected_slaves", 0))


async def _if_allowed(request: Awaitable[dict[str, Any]]) -> dict[str, Any]:
    try:
        return await request
    except ResponseError:
        return {}


def risks(server: Mapping[str, Any]) -> Iterator[str]:
    if "appendonly" not in server:
        yield "this user may run neither INFO nor CONFIG GET, so persistence and eviction were not checked"
    elif server["appendonly"] != "yes":
        yield "it has no append-only file: set appendonly yes"
    elif (fsync := server.get("appendfsync", "always")) != "always":
        yield f"appendfsync is {fsync}, so a power cut loses the latest writes: set appendfsync always"
    if (policy := server.get("maxmemory-policy", "noeviction")) != "noeviction":
        yield f"its eviction policy is {policy}: set maxmemory-policy noeviction"
