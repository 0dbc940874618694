"""The baselines: one FastStream consumer-group subscriber that republishes each message, with no logic.

The relay takes one at a time, and so measures the disk. The batched hop takes as many as a service does.
"""

import asyncio
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from faststream import FastStream
from faststream.redis import BinaryMessageFormatV1, RedisBroker, StreamSub

from backstop.runtime.worker import BATCH_SIZE
from backstop_admin.local import processes
from benchmarks.rig import Rig

IN, OUT = "relay:in", "relay:out"
BATCHED = "batched"


def as_published(bodies: Sequence[bytes]) -> list[bytes]:
    """In FastStream's own format, which its parser reads fastest."""

    async def encode() -> list[bytes]:
        options: dict[str, Any] = {"reply_to": None, "headers": {"content-type": "application/json"}}
        return [await BinaryMessageFormatV1.encode(message=b, correlation_id=str(uuid4()), **options) for b in bodies]

    return asyncio.run(encode())


@contextmanager
def running_relay(rig: Rig, *kind: str) -> Iterator[None]:
    """On the rig's own server. It has passed one message on before anything is timed."""
    rig.client.redis.delete(IN, OUT)
    process = processes.start([sys.executable, "-m", "benchmarks.relay", rig.server.url, *kind])
    try:
        while not rig.client.redis.xread({OUT: "0"}, 1, 500):
            rig.add(IN, [b"{}"])
        yield
    finally:
        processes.stop([process])


def main(url: str, kind: str = "") -> None:
    broker = RedisBroker(url, logger=None)  # type: ignore[arg-type]
    group: dict[str, Any] = {"group": "relay", "consumer": "one", "polling_interval": 1000}

    async def relay(message: Any) -> None:
        await broker.publish(message, stream=OUT)

    async def hop(messages: list[Any]) -> None:
        async with (await broker.connect()).pipeline(transaction=False) as adds:
            for message in messages:
                await broker.publish(message, stream=OUT, pipeline=adds)
            await adds.execute()

    if kind == BATCHED:
        broker.subscriber(stream=StreamSub(IN, batch=True, max_records=BATCH_SIZE, **group))(hop)
    else:
        broker.subscriber(stream=StreamSub(IN, **group))(relay)
    asyncio.run(FastStream(broker, logger=None).run())


if __name__ == "__main__":
    main(*sys.argv[1:])
