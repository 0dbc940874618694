"""The console, as a user waits for it."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks.figures import Figure, within
from benchmarks.houses import crisis

BACKSTOP = str(Path(sys.executable).with_name("backstop"))


def seconds(*command: str, runs: int) -> float:
    def once() -> float:
        started = perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return perf_counter() - started

    return median(once() for _ in range(runs))


def figures() -> Iterator[Figure]:
    ours, typer = seconds(BACKSTOP, "--help", runs=21), seconds(sys.executable, "-c", "import typer", runs=21)
    yield within("`backstop --help`", 1000 * ours, 1000 * typer, "ms", "importing typer", 2)
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        print(crisis().scenario(), file=file, flush=True)
        run, simulate = (seconds(BACKSTOP, verb, file.name, "--json", runs=3) for verb in ("run", "simulate"))
    yield Figure(
        "`backstop run` on a crisis at real size, start to stop",
        f"{run:.1f} s",
        f"{simulate:.1f} s, `simulate`",
        "seconds",
        run < 60,
    )
