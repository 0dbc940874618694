"""The broker whose subscribers wake a service.

Left alone, a FastStream subscriber sleeps five seconds after a lost connection, spins on an error reply,
fails to start if Redis is slow, and stays deaf after a failover has rolled its stream back. Its client
here hides all four. Reporting a fault is left to the host, which meets the same one.
"""

import asyncio
import logging
from collections.abc import Callable
from typing import Any

from faststream import StreamMessage
from faststream.redis import RedisBroker, StreamSub
from faststream.redis.configs.state import ConnectionState
from redis import RedisError
from redis.asyncio import Redis

from backstop.runtime.address import Address
from backstop.runtime.connection import LONGEST_BACK_OFF, back_off, connect_async
from backstop.streams import COMMANDS, uses_up_ids

BLOCK_MILLISECONDS = 20_000

_NEWEST = "return (redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1] or {'0-0'})[1]"


class _Listener(Redis):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._in_step: set[str] = set()

    async def ping(self, **_: Any) -> bool:
        return True

    async def xread(self, streams: dict[str, str], **options: Any) -> Any:  # type: ignore[override]
        """At first, after any error, and when it is behind, it skips to the newest id. So it reads next to nothing."""
        ((key, after),) = streams.items()
        pauses = back_off()
        while True:
            try:
                if key not in self._in_step or key.endswith(COMMANDS):
                    newest = await self.execute_command("EVAL_RO", _NEWEST, 1, key)  # type: ignore[no-untyped-call]
                    if key not in self._in_step or newest.decode() != after:
                        self._in_step.add(key)
                        return [(key.encode(), [(newest, {b"": b""})])]
                    if uses_up_ids(newest):
                        await asyncio.sleep(LONGEST_BACK_OFF)
                        continue
                return await super().xread({key: after}, **options | {"count": 1})
            except RedisError:
                self._in_step.discard(key)
                await asyncio.sleep(next(pauses))


class _Listening(ConnectionState[Any]):
    async def connect(self) -> Any:
        self._client, self._connected = connect_async(self._options["address"], _Listener), True
        return self._client


async def _unparsed(message: Any) -> StreamMessage[Any]:
    """FastStream's own parser would fail on bytes that are not text, and anyone may send those."""
    return StreamMessage(raw_message=message, body=b"")


class Doorbell(RedisBroker):
    def __init__(self, address: Address) -> None:
        self._address = address
        super().__init__(logger=logging.getLogger("backstop.broker"), apply_types=False)

    def _make_connection_state(self, connection_options: dict[str, Any], kwargs: dict[str, Any]) -> _Listening:
        return _Listening({"address": self._address})

    def ring_on(self, key: str, most_entries: int, wake: Callable[[], None]) -> None:
        stream = StreamSub(key, batch=True, last_id="0", max_records=most_entries, polling_interval=BLOCK_MILLISECONDS)

        @self.subscriber(stream=stream, parser=_unparsed, no_reply=True)
        async def ring(_: Any) -> None:
            wake()
