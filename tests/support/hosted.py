"""The real hosts on a real server, as tasks of one thread. They start in a moment, and see a test's patches."""

import asyncio
import threading
from contextlib import suppress

import structlog

from backstop import streams
from backstop.client import Client
from backstop.runtime.address import read_url
from backstop.runtime.host import Host
from backstop.runtime.settings import Settings
from backstop.topology import SERVICES
from backstop_views.wiring import load_service
from tests.support.live import until


class Hosted:
    def __init__(self, url, folder, **settings):
        self.url, self.client = url, Client(url, "test", timeout=30)
        self.settings = Settings(house="test", data_dir=folder, **settings)
        self.hosts, self.faults, self._tasks = {}, {}, {}
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)
        self._thread.start()

    def start(self, *services, url=None):
        for service in services or SERVICES:
            self.faults.pop(service, None)
            self._call(self._start(service, url or self.url))
        return self

    def stop(self, *services):
        for service in services or list(self._tasks):
            self._call(self._stop(self._tasks.pop(service)))
        return self

    def close(self):
        self.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
        self.client.redis.close()

    def play(self, bodies, services=SERVICES):
        self.client.while_waiting = self._assert_running
        numbers = self.client.send(bodies)
        self.wake()
        self.client.wait(services, numbers[-1])
        return numbers

    def settle(self, services=SERVICES):
        self.client.while_waiting = self._assert_running
        self.wake()
        self.client.wait(services, self.client.redis.xlen(self.client.key(streams.COMMANDS)))

    def wake(self):
        for host in list(self.hosts.values()):
            self._loop.call_soon_threadsafe(host.wake)

    def fault(self, service):
        """Why it stopped itself."""
        return str(until(lambda: self.faults.get(service), 30))

    def health(self, service):
        return self.hosts[service].vitals.health

    def stored(self, stream):
        return self.client.redis.xrange(self.client.key(stream))

    def _assert_running(self):
        assert not self.faults

    def _call(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    async def _start(self, service, url):
        self.hosts[service] = host = Host(load_service(service), read_url(url), self.settings)
        host.log = structlog.wrap_logger(structlog.ReturnLogger())
        host.on_commit = lambda batch, seconds: self.wake()
        self._tasks[service] = asyncio.create_task(self._run(service, host))

    async def _run(self, service, host):
        try:
            await host.run()
        except Exception as error:
            self.faults[service] = error

    async def _stop(self, task):
        while not task.done():
            task.cancel()
            with suppress(asyncio.CancelledError):
                await asyncio.wait([task], timeout=0.2)
