"""Reaching Redis from a URL, and telling a server that is away from one that refuses."""

import re
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import redis
import redis.asyncio
import redis.asyncio.retry
import redis.retry
from redis import exceptions
from redis.backoff import NoBackoff

from backstop.runtime.address import Address, BadUrl, read_url, without_secrets
from backstop.runtime.routing import AsyncRouted, AsyncRoutedTls, Redirected, Routed, RoutedTls

__all__ = ["back_off", "connect", "connect_async", "is_away", "without_secrets"]

# Longer than any blocking read, and long enough to move the largest command.
SOCKET_TIMEOUT = 30.0
CONNECT_TIMEOUT = 3.0
LONGEST_BACK_OFF = 1.0
MOST_REDIRECTIONS = 3

_AWAY = (
    exceptions.ConnectionError,
    exceptions.TimeoutError,
    exceptions.ReadOnlyError,
    exceptions.ClusterDownError,
    exceptions.AskError,
    exceptions.TryAgainError,
)
_AWAY_REPLY = re.compile(r"\b(BUSY|UNBLOCKED|NOREPLICAS|MISCONF|READONLY)\b|non local key")


def connect(url: str | Address, timeout: float = SOCKET_TIMEOUT) -> redis.Redis:
    address = read_url(url) if isinstance(url, str) else url
    client: redis.Redis = _client(redis, redis.Redis, RoutedTls if address.tls else Routed, address, timeout)
    return client


def connect_async(address: Address, kind: type[redis.asyncio.Redis] = redis.asyncio.Redis, **options: Any) -> Any:
    routed = AsyncRoutedTls if address.tls else AsyncRouted
    return _client(redis.asyncio, kind, routed, address, SOCKET_TIMEOUT, **options)


def _client(library: ModuleType, kind: Any, routed: type, address: Address, timeout: float, **options: Any) -> Any:
    # Nothing else is retried down here: only the caller knows whether a command is safe to send twice.
    retry = library.retry.Retry(NoBackoff(), MOST_REDIRECTIONS, (Redirected,))
    options |= {"socket_timeout": timeout, "socket_connect_timeout": CONNECT_TIMEOUT, "retry": retry} | address.options
    try:
        if address.primary is not None:
            sentinels = library.Sentinel(address.nodes, sentinel_kwargs=_sentinel_options(address))
            client = sentinels.master_for(address.primary, redis_class=kind, ssl=address.tls, **options)
        elif address.nodes:
            client = kind.from_pool(library.ConnectionPool(connection_class=routed, address=address, **options))
        else:
            unix = library.UnixDomainSocketConnection
            client = kind.from_pool(library.ConnectionPool(connection_class=unix, **options))
        pool = client.connection_pool
        pool.connection_class(**pool.connection_kwargs)  # Does no I/O, and finds a misspelt option now.
    except (TypeError, exceptions.RedisError) as error:
        raise BadUrl(f"it has an option that does not fit: {str(error).rpartition('() ')[2]}") from None
    return client


def _sentinel_options(address: Address) -> dict[str, Any]:
    tls = {name: value for name, value in address.options.items() if name.startswith("ssl_")}
    timeouts = {"socket_timeout": CONNECT_TIMEOUT, "socket_connect_timeout": CONNECT_TIMEOUT}
    return {"ssl": address.tls} | tls | timeouts | address.sentinel_options


def is_away(error: exceptions.RedisError) -> bool:
    """Whether waiting can cure it. A wrong password, a denied command and a full server need a person."""
    if isinstance(error, exceptions.AuthenticationError):
        return False
    return isinstance(error, _AWAY) or _AWAY_REPLY.search(str(error)) is not None


def back_off() -> Iterator[float]:
    pause = 0.05
    while True:
        yield pause
        pause = min(2 * pause, LONGEST_BACK_OFF)
