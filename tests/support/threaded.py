"""A running house on a real server, whose services' workers share one thread. It starts in a moment."""

import threading

from backstop import streams
from backstop.client import Client
from backstop.contracts.entry import fields_of
from backstop.contracts.envelope import write_command
from backstop.topology import SERVICES
from tests.support.written import Written


class ThreadedHouse:
    """Only the services in `running` make progress."""

    def __init__(self, url, house="test"):
        self.url, self.client, self.running = url, Client(url, house), SERVICES
        self._own, self._written, self._stored = Client(url, house), Written(), {}
        self._stopping, self._sent = threading.Event(), 0
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def _serve(self):
        commands = self._written.streams[streams.COMMANDS]
        while not self._stopping.wait(0.005):
            commands += self._own.entries(streams.COMMANDS, b"(" + commands[-1][0] if commands else b"-")
            self._written.send([], self.running)
            with self._own.redis.pipeline(transaction=True) as step:
                for stream, entries in self._written.streams.items():
                    if stream != streams.COMMANDS and entries and self._stored.get(stream, (0, None))[1] != entries[-1]:
                        self._store(step, stream, entries)
                step.execute()

    def _store(self, step, stream, entries):
        is_progress = stream.startswith("progress:")
        for entry_id, body in entries[0 if is_progress else self._stored.get(stream, (0, None))[0] :]:
            limit = {"maxlen": 1, "approximate": False} if is_progress else {}
            step.xadd(self._own.key(stream), fields_of(body), id=entry_id, **limit)
        self._stored[stream] = len(entries), entries[-1]

    def __enter__(self):
        return self

    def __exit__(self, *raised):
        self._stopping.set()
        self._thread.join()
        self.client.redis.close()
        self._own.redis.close()

    def without(self, *services):
        self.running = [service for service in SERVICES if service not in services]
        return self

    def play(self, bodies):
        outcomes = self.client.outcomes(self.client.send(bodies))
        assert [outcome.reason for outcome in outcomes if outcome.rejected] == []
        return self

    def send(self, type, /, **data):
        self._sent += 1
        return self.play([write_command(type, data, source="test", id=str(self._sent))])

    @property
    def commands(self):
        return self.client.redis.xlen(self.client.key(streams.COMMANDS))

    def notices(self):
        self.client.wait(SERVICES, self.commands)
        return [delivery.body for delivery in self.client.notices()]
