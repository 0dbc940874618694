"""One loss report at real size, from its XADD to its last notice."""

import gc
import multiprocessing
from collections import Counter
from collections.abc import Iterator
from statistics import median
from time import perf_counter, process_time, sleep
from typing import Any

from backstop import streams
from backstop.runtime.decider import Output
from backstop.runtime.simulation import Simulation
from backstop.topology import INTAKE, SERVICES
from backstop_views.wiring import load_service
from benchmarks.figures import Figure, profile, within
from benchmarks.houses import bodies, crisis
from benchmarks.rig import running_rig

RUNS = 5


class Timed(Simulation):
    """It notes the processor time of each service's rules. What is left is intake's."""

    def __init__(self) -> None:
        super().__init__(map(load_service, SERVICES))
        self.used = Counter[str]()

    def _turn(self, name: str, *arguments: Any) -> list[Output]:
        started = process_time()
        outputs = super()._turn(name, *arguments)
        self.used[name] += process_time() - started
        return outputs


def simulated(setup: list[bytes], report: bytes) -> tuple[float, int, Counter[str]]:
    simulation = Timed()
    for body in setup:
        simulation.send(body)
    gc.collect()
    simulation.used.clear()
    started, before = perf_counter(), process_time()
    notices = simulation.send(report).notices
    seconds, simulation.used[INTAKE] = perf_counter() - started, process_time() - before - simulation.used.total()
    return seconds, len(notices), simulation.used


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
    # Its pool is closed first: a worker forked while the server starts would hold that one's pipe open for ever.
    runs, lives = [], []
    for _ in range(RUNS):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            runs.append(pool.apply(simulated, (setup, report)))
        lives.append(live(setup, report, runs[0][1]))
    seconds = median(seconds for seconds, _ in lives)
    work = f"A loss report to the last of its {runs[0][1]:,} notices"
    figure = within(work, 1000 * seconds, 1000 * median(run[0] for run in runs), "ms", "simulated", 3)
    yield figure._replace(target="within 3x, and under a second", met=figure.met and seconds < 1)
    yield profile("Processor time for that report, in ms", sum((used for _, used in lives), Counter()), 1000 / RUNS)
    yield profile("Processor time for it when simulated, in ms", sum((run[2] for run in runs), Counter()), 1000 / RUNS)
