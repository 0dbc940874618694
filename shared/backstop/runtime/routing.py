"""Connections that follow a house to its node of a cluster.

All of a house's keys are in one slot, so a plain client on the right node does everything, transactions
and WAIT included. A server that is no cluster never redirects, and pays nothing for this.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import redis
import redis.asyncio
from redis.exceptions import ConnectionError, MovedError, TimeoutError

from backstop.runtime.address import Address


class Redirected(ConnectionError):
    """The node did nothing, so the command can safely go to the one that it named."""


@contextmanager
def _redirecting(connection: Any) -> Iterator[None]:
    try:
        yield
    except MovedError as moved:
        connection.address.prefer((moved.host or connection.host, moved.port))
        raise Redirected(f"the house has moved to {moved.host}:{moved.port}") from None
    except TimeoutError:
        connection.address.avoid((connection.host, connection.port))
        raise


class Routed(redis.Connection):
    def __init__(self, address: Address, **options: Any) -> None:
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self.address = address

    def _connect(self) -> Any:
        *others, last = self.address.nodes
        for self.host, self.port in others:
            with suppress(OSError):
                return super()._connect()  # type: ignore[no-untyped-call]
        self.host, self.port = last
        return super()._connect()  # type: ignore[no-untyped-call]

    def read_response(self, *arguments: Any, **options: Any) -> Any:
        with _redirecting(self):
            return super().read_response(*arguments, **options)


class AsyncRouted(redis.asyncio.Connection):
    def __init__(self, address: Address, **options: Any) -> None:
        super().__init__(**options)
        self.address = address

    async def _connect(self) -> Any:
        *others, last = self.address.nodes
        for self.host, self.port in others:
            with suppress(OSError):
                return await super()._connect()  # type: ignore[no-untyped-call]
        self.host, self.port = last
        return await super()._connect()  # type: ignore[no-untyped-call]

    async def read_response(self, *arguments: Any, **options: Any) -> Any:
        with _redirecting(self):
            return await super().read_response(*arguments, **options)


class RoutedTls(Routed, redis.SSLConnection):
    pass


class AsyncRoutedTls(AsyncRouted, redis.asyncio.SSLConnection):
    pass
