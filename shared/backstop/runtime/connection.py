"""Reaching Redis from a URL."""

import logging
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from redis import Redis

if TYPE_CHECKING:
    from faststream.redis import RedisBroker

# Longer than any blocking read, and long enough to move the largest command.
SOCKET_TIMEOUT = 30.0
CONNECT_TIMEOUT = 3.0


def connect(url: str, timeout: float = SOCKET_TIMEOUT) -> Redis:
    return Redis.from_url(url, socket_timeout=timeout, socket_connect_timeout=CONNECT_TIMEOUT)


def broker(url: str) -> "RedisBroker":
    # The console connects too, and should not pay for importing FastStream.
    from faststream.redis import RedisBroker

    return RedisBroker(
        url,
        socket_timeout=SOCKET_TIMEOUT,
        socket_connect_timeout=CONNECT_TIMEOUT,
        logger=logging.getLogger("backstop.broker"),
        apply_types=False,
    )


def without_secrets(url: str) -> str:
    """A URL that is safe to print: no user, password or options."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
