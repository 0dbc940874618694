"""The runtime's workers on a store in memory, under a seeded schedule that reorders, delays and crashes them.

A read, its delivery and a commit are separate steps, so a worker acts on stale replies and races its standby.
A worker that has nothing to do sleeps until a stream that it follows changes, so a missed wake-up is a deadlock.
"""

from bisect import bisect_right
from itertools import islice
from random import Random

from backstop import streams
from backstop.runtime.application import followed
from backstop.runtime.progress import Progress
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.snapshots import write_snapshot
from backstop.runtime.worker import Overtaken
from backstop.topology import SERVICES
from backstop_views.wiring import load_service
from tests.faults.crisis import crisis

LOADED = {name: load_service(name) for name in SERVICES}


def _order(entry):
    return tuple(map(int, entry[0].split(b"-")))


class Memory:
    """What Redis does for the runtime."""

    def __init__(self, entries=(), snapshots=()):
        self.entries = {name: list(stream) for name, stream in dict(entries).items()}
        self.snapshots = dict(snapshots)

    def copy(self):
        return Memory(self.entries, self.snapshots)

    def send(self, body):
        commands = self.entries.setdefault(streams.COMMANDS, [])
        commands.append((b"%d-0" % (len(commands) + 1), body))

    def stored(self, service):
        return (self.entries.get(streams.progress(service)) or [(b"", b"")])[0][1]

    def read(self, asked, count):
        reply = {}
        for name, after in asked.items():
            stream = self.entries.get(name, [])
            start = 0 if after == b"0-0" else bisect_right(stream, _order((after,)), key=_order)
            reply[name] = stream[start : start + count]
        return reply

    def commit(self, batch):
        if self.stored(batch.service) != batch.before.written(batch.service):
            return False
        written = batch.after.written(batch.service)
        self.entries[streams.progress(batch.service)] = [(b"%d-0" % batch.after.commits, written)]
        for write in batch.writes:
            for name in write.streams:
                self.entries.setdefault(name, []).append((write.id, write.body))
        return True

    def rebuild(self, service, batch_size):
        events = self.entries.get(streams.events(service), [])
        progress = Progress.read(self.stored(service))
        rebuild = Rebuild(LOADED[service], progress, len(events), self.snapshots.get(service))
        if not rebuild.done:
            rebuild.replay(events[rebuild.snapshot_length : progress.length])
        return rebuild.worker(batch_size)

    def written(self):
        return {name: stream for name, stream in self.entries.items() if not name.startswith("progress:")}


class Copy:
    """One process of a service, as a sequence of steps between which anything may happen."""

    def __init__(self, worker):
        self.name, self.worker = worker.name, worker
        self.follows = followed(worker.name)
        self.woken, self.reply, self.batch = True, None, None

    @property
    def has_work(self):
        return self.woken or self.reply or self.batch

    def step(self, memory, random):
        """True if it committed."""
        worker = self.worker
        if self.reply:
            (reply, asked), self.reply = self.reply, None
            worker.receive(reply, asked)
            self.woken |= worker.work()
            self.batch = worker.batch()
        elif self.batch and (worker.awaited or not self.woken or random.random() < 0.5):
            batch, self.batch = self.batch, None
            if memory.commit(batch):
                worker.mark_committed(batch)
                self.woken |= bool(batch.after.ahead.writes)
                return True
            worker.check(Progress.read(memory.stored(self.name)))
            self.woken = True
        else:
            self.woken, self.batch, asked = False, None, worker.wants()
            self.reply = memory.read(asked, worker.batch_size), asked
        return False


class Recording:
    """An undisturbed run, one command at a time, with the store as it stood after each."""

    def __init__(self, seed, commands):
        self.bodies = list(islice(crisis(seed, payments=3), commands))
        for place in range(len(self.bodies), 12, -9):
            self.bodies[place:place] = [b"unreadable", self.bodies[place - 2]]
        memory = Memory()
        workers = [memory.rebuild(service, 1000) for service in SERVICES]
        self.stores = []
        for body in [*self.bodies, None]:
            for worker in workers:
                memory.snapshots[worker.name] = write_snapshot(
                    LOADED[worker.name], worker.decider.state, worker.committed
                )
            self.stores.append(memory.copy())
            if body is not None:
                memory.send(body)
                _run_in_turn(memory, workers)


def _run_in_turn(memory, workers):
    for worker in workers:
        more = True
        while more:
            asked = worker.wants()
            worker.receive(memory.read(asked, worker.batch_size), asked)
            more = worker.work()
        batch = worker.batch()
        assert memory.commit(batch)
        worker.mark_committed(batch)


def run_schedule(recording, seed, window):
    """Play up to `window` commands from a random place, and compare every stream with the undisturbed run's."""
    random = Random(seed)
    # Opening a house works out a century of holidays, which is too slow to repeat.
    cut = random.randrange(1, len(recording.bodies))
    unsent = recording.bodies[cut : cut + random.randint(2, window)]
    end, memory = cut + len(unsent), recording.stores[cut].copy()
    disturb(memory, unsent, random)
    positions = {name: Progress.read(memory.stored(name)).position for name in SERVICES}
    assert positions == dict.fromkeys(SERVICES, end), f"schedule {seed} is deadlocked"
    assert memory.written() == recording.stores[end].written(), f"schedule {seed} wrote something else"


def disturb(memory, unsent, random):
    """Send the commands, and run the services and one standby until none has work."""

    def batch_size():
        return random.choices((1, 2, 3, 7, 1000), (1, 1, 1, 2, 15))[0]

    copies = [Copy(memory.rebuild(name, batch_size())) for name in (*SERVICES, random.choice(SERVICES))]
    speeds = [random.choice((1, 10, 100)) for _ in copies]
    sending, crashes = random.choice((0.05, 0.5, 1)), random.randint(0, 2)
    while (ready := [place for place, copy in enumerate(copies) if copy.has_work]) or unsent:
        changed = None
        if unsent and (not ready or random.random() < sending):
            memory.send(unsent.pop(0))
            changed = streams.COMMANDS
        else:
            (place,) = random.choices(ready, [speeds[place] for place in ready])
            name = copies[place].name
            try:
                if copies[place].step(memory, random):
                    changed = streams.progress(name)
            except Overtaken:
                # Only in a change of edition does the loser of a race give up its state.
                assert not copies[place].worker.committed.is_settled or not copies[place].worker.committed.commits
                copies[place] = Copy(memory.rebuild(name, batch_size()))
            if crashes and random.random() < 0.03:
                crashes -= 1
                if random.random() < 0.05:
                    memory.snapshots.pop(name, None)
                copies[place] = Copy(memory.rebuild(name, batch_size()))
        for copy in copies if changed else ():
            copy.woken |= changed in copy.follows
