"""Revising a loss at real size, days later, from its XADD to its last notice."""

from collections.abc import Iterator
from statistics import median

from backstop.money import dollars, parse_dollars
from benchmarks.figures import Figure, under
from benchmarks.houses import EVENT, bodies, crisis
from benchmarks.loss_report import live, simulated

RUNS, TARGET_SECONDS = 3, 2


def figures() -> Iterator[Figure]:
    """After two rounds, 2,400 payments and 22 withdrawals, the loss falls to a fifth."""
    house = crisis()
    *steps, recovery = house.steps
    right = dollars(parse_dollars(house.loss["losses"]["GSD"]) // 5)
    revision = {
        "date": recovery["date"],
        "type": "loss.revise",
        "event": EVENT,
        "losses": {"GSD": right},
        "reason": "r",
    }
    *setup, command = bodies([*steps, revision], "bench")
    notices = simulated(setup, command)[1]
    seconds = median(live(setup, command, notices)[0] for _ in range(RUNS))
    work = f"A revised loss to the last of its {notices:,} notices"
    yield under(work, seconds, TARGET_SECONDS, "s")
