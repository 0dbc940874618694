"""What the services' own workers write for some commands, with no server or processes. And the console in-process."""

import json
import sys
from collections import defaultdict
from typing import NamedTuple

from backstop import streams
from backstop.contracts.entry import body_of, fields_of
from backstop.contracts.packing import BULK_BYTES
from backstop.runtime.progress import Progress
from backstop.runtime.rebuild import Rebuild
from backstop.topology import SERVICES
from backstop_admin.audit.cut import Cut, in_order
from backstop_console import cli
from backstop_files.scenarios.examples import find_scenario
from backstop_files.scenarios.scenario import load_scenario
from backstop_views.wiring import load_service


def example(name):
    return [step.body for step in load_scenario(find_scenario(name)).steps]


class Written:
    def __init__(self, cut=None):
        """A new house, or one rebuilt from what a cut holds."""
        self.streams = defaultdict(list)
        for stream in cut.lengths if cut else ():
            read = body_of if stream == streams.COMMANDS else cut.text
            self.streams[stream] = [(id, read(fields)) for id, fields in cut.entries(stream)]
        self.workers = {name: self._rebuilt(name) for name in SERVICES}

    def _rebuilt(self, service):
        events, progress = self.streams[streams.events(service)], self.streams[streams.progress(service)]
        rebuild = Rebuild(load_service(service), Progress.read(progress[0][1] if progress else b""), len(events), None)
        if not rebuild.done:
            rebuild.replay(events[: rebuild.progress.length])
        return rebuild.worker()

    def send(self, bodies, services=SERVICES):
        """Add commands, and let these services go as far as they can."""
        commands = self.streams[streams.COMMANDS]
        for body in bodies:
            commands.append((b"%d-0" % (1_500_000_000_001 + len(commands)), body))
        while any([self._step(self.workers[name]) for name in services]):  # noqa: C419
            pass
        return self

    def _step(self, worker):
        asked = worker.wants()
        reply = {
            stream: [entry for entry in self.streams[stream] if in_order(entry[0]) > in_order(after)][
                : worker.batch_size
            ]
            for stream, after in asked.items()
        }
        worker.receive(reply, asked)
        more, batch = worker.work(), worker.batch()
        if batch:
            for write in batch.writes:
                for stream in write.streams:
                    self.streams[stream].append((write.id, write.body))
            progress = (b"%d-0" % batch.after.commits, batch.after.written(worker.name))
            self.streams[streams.progress(worker.name)] = [progress]
            worker.mark_committed(batch)
        return bool(more or batch)

    def cut(self, house="test", packed=False):
        """If `packed`, large commands and events are, as the client and the store would have them."""

        def stored(name, body):
            return fields_of(body, packed and len(body) >= BULK_BYTES and name.startswith(("commands", "events")))

        held = {name: [(id, stored(name, body)) for id, body in self.streams[name]] for name in sorted(self.streams)}
        return Cut.holding(house, held)

    def load(self, redis, house="test"):
        with redis.pipeline() as step:
            for stream, entries in self.streams.items():
                for entry_id, body in entries:
                    step.xadd(streams.key(house, stream), fields_of(body), id=entry_id)
            step.execute()
        return self


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


def console_on(url, monkeypatch, capsys):
    """A function that runs `backstop` on the house `test`."""
    monkeypatch.setenv("BACKSTOP_REDIS_URL", url)
    monkeypatch.setenv("BACKSTOP_HOUSE", "test")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["backstop", *map(str, arguments)])
        status = 0
        try:
            cli.main()
        except SystemExit as exit:
            status = exit.code
        return Ran(status, *capsys.readouterr())

    return run
