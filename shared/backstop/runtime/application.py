"""A service as a FastStream application.

Its subscribers follow the commands (intake) or the progress of the services it depends on (the rest).
They only wake the host, which reads from its own committed cursors. So a message that a subscriber
drops, or delivers twice, changes nothing.
"""

import asyncio
import signal
from typing import Any

from faststream import FastStream
from redis.exceptions import AuthenticationError, NoPermissionError, OutOfMemoryError

from backstop import streams
from backstop.runtime.address import Address
from backstop.runtime.doorbell import Doorbell
from backstop.runtime.host import Host
from backstop.runtime.pulse import Pulse
from backstop.runtime.records import Damaged, Superseded
from backstop.runtime.settings import Settings
from backstop.runtime.worker import CommandFailed
from backstop.service import Service
from backstop.topology import INTAKE, sources_of

STOPPED, FAULT, SHUT_OUT = 0, 1, 3


def followed(service: str) -> list[str]:
    if service == INTAKE:
        return [streams.COMMANDS]
    return [streams.progress(source) for source in sources_of(service)]


async def serve(service: Service[Any], address: Address, settings: Settings) -> int:
    """Run until stopped by a signal or by a fault that no retry can cure, and give the exit status."""
    host, doorbell = Host(service, address, settings), Doorbell(address)
    for stream in followed(service.name):
        doorbell.ring_on(streams.key(settings.house, stream), settings.batch_size, host.wake)
    if settings.metrics_port is not None:
        from backstop.runtime.metrics import Metrics

        host.on_commit = Metrics(service.name, host.vitals, address, settings).record

    app = FastStream(doorbell, logger=None)
    with Pulse(service.name, host.vitals, address, settings):
        running = asyncio.create_task(host.run())
        for number in (signal.SIGINT, signal.SIGTERM):
            asyncio.get_running_loop().add_signal_handler(number, _stop, running)
        # Not `app.run`, which polls ten times a second to see whether it should stop.
        await app.start()
        await asyncio.wait([running])
        status = STOPPED if running.cancelled() else _report(host, running.exception())
        await app.stop()
    return status


def _stop(task: asyncio.Task[None]) -> None:
    """Python 3.11's `wait_for`, which redis-py uses, can swallow a cancellation."""
    if task.cancel():
        task.get_loop().call_later(0.2, _stop, task)


def _report(host: Host, error: BaseException | None) -> int:
    status = FAULT
    details: dict[str, Any] = {}
    match error:
        case Superseded():
            what = "a later release has taken over"
        case Damaged():
            what = "the store is damaged"
        case OutOfMemoryError():
            what = "Redis is out of memory"
        case AuthenticationError() | NoPermissionError():
            what, status = "Redis refused this user", SHUT_OUT
        case CommandFailed():
            what, details = "a rule failed", {"command_id": error.command_id, "number": error.number, "exc_info": error}
        case _:
            what, details = "an unexpected error", {"exc_info": error}
    host.log.critical(f"stopped: {what}", reason=str(error), **details)
    host.vitals.enter("stopped", f"{what}: {error}")
    return status
