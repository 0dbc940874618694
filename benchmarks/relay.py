"""The baseline: one FastStream consumer-group subscriber that republishes each message, one at a time."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from faststream import FastStream
from faststream.redis import RedisBroker, StreamSub

from backstop_admin.local import processes
from benchmarks.rig import Rig

IN, OUT = "relay:in", "relay:out"


@contextmanager
def running_relay(rig: Rig) -> Iterator[None]:
    """On the rig's own server. It has passed one message on before anything is timed."""
    rig.client.redis.delete(IN, OUT)
    process = processes.start([sys.executable, "-m", "benchmarks.relay", rig.server.url])
    try:
        while not rig.client.redis.xread({OUT: "0"}, 1, 500):
            rig.add(IN, [b"{}"])
        yield
    finally:
        processes.stop([process])


def main(url: str) -> None:
    broker = RedisBroker(url, logger=None)  # type: ignore[arg-type]

    @broker.subscriber(stream=StreamSub(IN, group="relay", consumer="one", polling_interval=1000))
    async def relay(message: Any) -> None:
        await broker.publish(message, stream=OUT)

    asyncio.run(FastStream(broker, logger=None).run())


if __name__ == "__main__":
    main(sys.argv[1])
