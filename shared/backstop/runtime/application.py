"""A service as a FastStream application.

Its subscribers follow the commands (intake) or the progress of the services it depends on (the rest).
They only wake the host, which reads from its own committed cursors. So a message that a subscriber
drops, or delivers twice, changes nothing.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from faststream import FastStream, StreamMessage
from faststream.redis import RedisBroker, StreamSub

from backstop import streams
from backstop.runtime import connection
from backstop.runtime.host import Host
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, Damaged, Link
from backstop.runtime.settings import Settings
from backstop.runtime.store import Store
from backstop.runtime.worker import CommandFailed
from backstop.service import Service
from backstop.topology import FEEDBACK, INTAKE, UPSTREAM

BLOCK_MILLISECONDS = 10_000


def _followed(service: str, progress: Progress) -> dict[str, Link]:
    if service == INTAKE:
        return {streams.COMMANDS: progress.cursors.get(streams.COMMANDS, GENESIS)}
    sources = (INTAKE, *UPSTREAM[service], *FEEDBACK.get(service, ()))
    return {streams.progress(source): GENESIS for source in sources}


async def _unparsed(message: Any) -> StreamMessage[Any]:
    """FastStream's own parser would fail on bytes that are not text, and anyone may send those."""
    return StreamMessage(raw_message=message, body=b"")


def _subscribe(broker: RedisBroker, host: Host, stream: str, after: Link) -> None:
    subscription = StreamSub(
        streams.key(host.settings.house, stream),
        batch=True,
        last_id=after.id.decode(),
        max_records=host.settings.batch_size,
        polling_interval=BLOCK_MILLISECONDS,
    )

    @broker.subscriber(stream=subscription, parser=_unparsed, no_reply=True)
    async def wake(_: Any) -> None:
        host.wake()


async def serve(service: Service[Any], url: str, settings: Settings) -> int:
    """Run until stopped by a signal (0) or by a fault that no retry can cure (1)."""
    host, broker = Host(service, settings), connection.broker(url)
    running: list[asyncio.Task[None]] = []

    @asynccontextmanager
    async def lifespan() -> AsyncIterator[None]:
        redis: Any = await broker.connect()
        store = Store(redis, settings.house)
        progress = await host.patiently(lambda: store.progress(service.name))
        for stream, after in _followed(service.name, progress).items():
            _subscribe(broker, host, stream, after)
        running.append(asyncio.create_task(host.run(store)))
        running[0].add_done_callback(lambda _: app.exit())
        yield

    async def stop_host() -> None:
        running[0].cancel()
        await asyncio.wait(running)

    app = FastStream(broker, logger=None, lifespan=lifespan, on_shutdown=[stop_host])
    try:
        await app.run()
        if not running[0].cancelled():
            running[0].result()
    except Damaged as error:
        host.log.critical("stopped: the store is damaged", reason=str(error))
    except CommandFailed as error:
        host.log.critical("stopped: a rule failed", command_id=error.command_id, number=error.number, exc_info=True)
    except Exception as error:
        host.log.critical("stopped", reason=str(error), exc_info=True)
    else:
        return 0
    return 1
