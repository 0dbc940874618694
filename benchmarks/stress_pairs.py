"""`backstop stress` for every single default and pair of 150 members in two divisions. The target is ten seconds.

Run it with `python -m benchmarks.stress_pairs`. It times the whole command, from the start of its process to its last
line of JSON, and exits with 1 if the target is missed.
"""

import json
import os
import random
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.houses import crisis

MEMBERS, TARGET_SECONDS = 150, 10.0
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


def measure(folder: Path, deposits: dict[str, float], severity: float) -> tuple[float, float, list[int]]:
    """Seconds by the clock and of processor time, and the rounds that each case takes."""
    chance = random.Random(2017)
    rows = [f"{m},{d},{size * chance.uniform(0.5, severity):.2f}" for m, size in deposits.items() for d in DIVISIONS]
    (folder / "losses.csv").write_text("\n".join(["member,division,loss", *rows]))
    command = [sys.executable, "-m", "backstop_console", "stress", "losses.csv", "--scenario", "house.json", "--json"]
    began, before = perf_counter(), os.times()
    ran = subprocess.run(command, cwd=folder, capture_output=True, check=True)
    seconds, after = perf_counter() - began, os.times()
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    rounds = [line["rounds"] for line in map(json.loads, ran.stdout.splitlines()) if line["record"] == "case"]
    assert len(rounds) == MEMBERS * (MEMBERS + 1) // 2
    return seconds, busy, rounds


def main() -> int:
    print("  losses   cases  reach members  past round 1  most rounds  seconds   CPU, s")
    slowest = 0.0
    with TemporaryDirectory() as folder:
        deposits = write_house(Path(folder, "house.json"))
        for name, severity in SEVERITIES.items():
            seconds, busy, rounds = measure(Path(folder), deposits, severity)
            reached, later = sum(count > 0 for count in rounds), sum(count > 1 for count in rounds)
            print(f"{name:>8} {len(rounds):>7,} {reached:>14,} {later:>13,} {max(rounds):>12}", end=" ")
            print(f"{seconds:>8.2f} {busy:>8.2f}")
            slowest = max(slowest, seconds)
    print(f"The slowest took {slowest:.2f} s (target: under {TARGET_SECONDS:g})")
    return int(slowest >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
