"""One loss report at real size, from its XADD to its last notice."""

import gc
import multiprocessing
from collections import Counter
from collections.abc import Iterator
from statistics import median
from time import perf_counter, sleep

from backstop import streams
from backstop_views.wiring import new_simulation
from benchmarks.figures import Figure, profile, within
from benchmarks.houses import bodies, crisis
from benchmarks.rig import running_rig

RUNS = 5


def simulated(setup: list[bytes], report: bytes) -> tuple[float, int]:
    simulation = new_simulation()
    for body in setup:
        simulation.send(body)
    gc.collect()
    started = perf_counter()
    notices = simulation.send(report).notices
    return perf_counter() - started, len(notices)


def live(setup: list[bytes], report: bytes, notices: int) -> tuple[float, Counter[str]]:
    with running_rig() as rig:
        rig.play(setup)
        sleep(0.5)
        before = rig.cpu_seconds()
        last, started = rig.length(streams.NOTICES) + notices, perf_counter()
        rig.add(rig.client.key(streams.COMMANDS), [report])
        rig.await_notice(last)
        return perf_counter() - started, rig.cpu_seconds() - before


def figures() -> Iterator[Figure]:
    house = crisis()
    *setup, report = bodies([*house.setup, house.loss], "bench")
    # A new process each time, as with the services, so that both meet the report's contracts for the first time.
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        runs, lives = [], []
        for _ in range(RUNS):
            runs.append(pool.apply(simulated, (setup, report)))
            lives.append(live(setup, report, runs[0][1]))
    seconds = median(seconds for seconds, _ in lives)
    work = f"A loss report to the last of its {runs[0][1]:,} notices"
    figure = within(work, 1000 * seconds, 1000 * median(run[0] for run in runs), "ms", "simulated", 3)
    yield figure._replace(target="within 3x, and under a second", met=figure.met and seconds < 1)
    yield profile("Processor time for that report, in ms", sum((used for _, used in lives), Counter()), 1000 / RUNS)
