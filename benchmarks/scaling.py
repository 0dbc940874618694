"""A whole crisis at the usual size, with ten times the members, and with ten times the history."""

from collections.abc import Iterator

from benchmarks.figures import Figure, within
from benchmarks.houses import Crisis, bodies, crisis
from benchmarks.rig import running_rig


def cost(house: Crisis) -> tuple[float, float]:
    commands = bodies(house.steps, "bench")
    with running_rig() as rig:
        return rig.play(commands), rig.peak_megabytes()


def figures() -> Iterator[Figure]:
    usual_seconds, usual_megabytes = cost(crisis())
    for name, size in [("members", {"tier_one": 2200, "tier_two": 25_000}), ("history", {"days": 3650})]:
        seconds, megabytes = cost(crisis(**size))
        yield within(f"Ten times the {name}: time", seconds, usual_seconds, "s", "the usual size", 12)
        yield within(f"Ten times the {name}: memory", megabytes, usual_megabytes, "MB", "the usual size", 12)
