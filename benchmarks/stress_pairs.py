"""`backstop stress` for every single default and pair of 150 members in two divisions, from start to last line."""

import json
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.figures import Figure, under
from benchmarks.houses import crisis

MEMBERS = 150
DIVISIONS = ("GSD", "MBSD")
# The most that a stress loss can be, as a multiple of the member's deposit.
SEVERITIES = {"mild": 1.5, "severe": 20, "extreme": 150}


def write_house(path: Path) -> dict[str, float]:
    """The eve of the generated crisis, in both divisions and with everyone's collateral. Returns the deposits."""
    steps = crisis(MEMBERS, tier_two=0, days=110).setup
    [capital] = (step for step in steps if step["type"] == "capital.record")
    history = [step for step in steps if step["type"] in ("member.admit", "deposits.record")]
    rows = [{"member": row["member"], "cash": row["required"]} for row in history[-1]["rows"]]
    history.append({"date": capital["date"], "type": "collateral.record", "rows": rows})
    both = [step | {"division": division} for step in history for division in DIVISIONS]
    path.write_text(json.dumps({"rulebook": "ficc", "steps": [*both, capital]}))
    return {row["member"]: float(row["cash"]) for row in rows}


def measure(folder: Path, deposits: dict[str, float], severity: float) -> tuple[float, list[int]]:
    """Seconds, and the rounds that each case takes."""
    chance = random.Random(2017)
    rows = [f"{m},{d},{size * chance.uniform(0.5, severity):.2f}" for m, size in deposits.items() for d in DIVISIONS]
    (folder / "losses.csv").write_text("\n".join(["member,division,loss", *rows]))
    command = [sys.executable, "-m", "backstop_console", "stress", "losses.csv", "--scenario", "house.json", "--json"]
    began = perf_counter()
    ran = subprocess.run(command, cwd=folder, capture_output=True, check=True)
    seconds = perf_counter() - began
    rounds = [line["rounds"] for line in map(json.loads, ran.stdout.splitlines()) if line["record"] == "case"]
    assert len(rounds) == MEMBERS * (MEMBERS + 1) // 2
    return seconds, rounds


def figures() -> Iterator[Figure]:
    with TemporaryDirectory() as folder:
        deposits = write_house(Path(folder, "house.json"))
        for name, severity in SEVERITIES.items():
            seconds, rounds = measure(Path(folder), deposits, severity)
            work = f"Stress: all {len(rounds):,} defaults and pairs, {name} losses (up to round {max(rounds)})"
            yield under(work, seconds, 10, "s")
