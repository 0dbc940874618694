"""Faults at random on real processes, checking the notices as it goes: `python -m tests.chaos --help`."""

import argparse
import shutil
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random, randrange

from backstop.runtime.connection import SOCKET_TIMEOUT
from tests.faults.faults import FAULTS, Rig, pause_redis
from tests.faults.schedules import Recording, run_schedule
from tests.faults.stage import ONE_ACT

FAULTS_PER_HOUSE = 25


def simulate(random, seconds):
    deadline, done = time.monotonic() + seconds, 0
    recording = Recording(random.randrange(2**32), commands=120)
    while time.monotonic() < deadline:
        run_schedule(recording, random.randrange(2**32), window=60)
        done += 1
    print(f"{done:,} long simulated schedules agreed with the undisturbed run", flush=True)


def disturb(random, deadline, done):
    """One house. Its logs and data are kept if it fails."""
    folder, batch_size = Path(tempfile.mkdtemp(prefix="backstop-chaos-")), random.choice((1, 3, 20, 1000))
    print(f"a new house in {folder}, with batches of {batch_size}", flush=True)
    rig = Rig.build(folder, seed=random.randrange(2**32), payments=60, batch_size=batch_size)
    try:
        rig.stage.play(ONE_ACT)
        rig.stage.start()
        if not done:
            pause_redis(rig, random, SOCKET_TIMEOUT + 2)
            done["pause_redis, past the socket timeout"] += 1
        for _ in range(FAULTS_PER_HOUSE):
            fault = random.choice(FAULTS)
            print(f"  {fault.__name__}", flush=True)
            fault(rig, random)
            done[fault.__name__] += 1
            if random.random() < 0.3:
                rig.stage.assert_undisturbed()
            if time.monotonic() > deadline:
                break
        rig.stage.assert_undisturbed()
    finally:
        rig.stop()
    shutil.rmtree(folder)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.chaos", description="Faults at random on real processes.")
    parser.add_argument("--seconds", type=float, default=300, help="about how long to run")
    parser.add_argument("--seed", type=int, default=randrange(2**32), help="repeats the faults, but not their timing")
    arguments = parser.parse_args()
    print(f"seed {arguments.seed}", flush=True)
    deadline, done = time.monotonic() + arguments.seconds, Counter()
    simulate(Random(arguments.seed), arguments.seconds / 10)
    random = Random(arguments.seed)
    while not done or time.monotonic() < deadline:
        disturb(random, deadline, done)
    print(f"the notices were byte for byte those of an undisturbed run, after {done.total()} faults:")
    for name, times in done.most_common():
        print(f"{times:>6}  {name}")


if __name__ == "__main__":
    main()
