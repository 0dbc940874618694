"""How long a killed service takes to finish its next command, after few events and after many."""

from collections.abc import Iterator
from itertools import count
from statistics import median
from time import perf_counter

from backstop import streams
from backstop.topology import ALLOCATION, INTAKE, MEMBERSHIP, NOTIFICATIONS
from benchmarks.figures import Figure, within
from benchmarks.houses import Crisis, bodies, crisis
from benchmarks.payments import payments
from benchmarks.rig import Rig, running_rig

FEW, MANY = 10_000, 1_000_000
RUNS = 3
# The first three record an event for each payment. Membership has to pass over them.
RESTARTED = (INTAKE, ALLOCATION, NOTIFICATIONS, MEMBERSHIP)

_sources = (f"source-{n}" for n in count())


def fill(rig: Rig, house: Crisis, events: int) -> None:
    while (missing := events - min(rig.length(streams.events(name)) for name in RESTARTED[:3])) > 0:
        rig.play(payments(house, min(missing, 50_000), next(_sources)))


def restart(rig: Rig, house: Crisis, service: str) -> float:
    rig.fleet.processes[service].kill()
    rig.fleet.processes[service].wait()
    [number] = rig.client.send(payments(house, 1, next(_sources)))
    started = perf_counter()
    rig.fleet.start(service)
    rig.client.wait([service], number)
    return perf_counter() - started


def figures() -> Iterator[Figure]:
    house, seconds = crisis(), {}
    with running_rig() as rig:
        rig.play(bodies([*house.setup, house.loss], "setup"))
        for events in (FEW, MANY):
            fill(rig, house, events)
            for service in RESTARTED:
                seconds[service, events] = median(restart(rig, house, service) for _ in range(RUNS))
    for service in RESTARTED:
        work = f"Restart of {service} after a million events"
        yield within(work, seconds[service, MANY], seconds[service, FEW], "s", "after 10,000", 3)
