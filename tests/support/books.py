"""Seeded books of positions, large enough to be sent in bulk."""

from itertools import count
from random import Random

from backstop.contracts.envelope import write_command

_ids = count(1)


def command(type, /, **data):
    return write_command(type, data, source="books", id=str(next(_ids)))


def members(number):
    return [f"M{place:03}" for place in range(number)]


def opening(number, date="2025-06-02"):
    admissions = (command("member.admit", member=member, division="GSD") for member in members(number))
    return [command("house.open", rulebook="ficc", date=date), *admissions]


def book(number, positions=500, seed=0):
    """Every row has terms and an amount of its own, and all are new each time, so little of it packs away."""
    random = Random(seed)
    rows = [
        {
            "member": member,
            "security": f"{member}-{place}",
            "kind": "bond",
            "par": str(random.randrange(-50_000, 80_000) * 1000),
            "coupon": f"{random.randrange(1, 56) / 800:.5f}",
            "maturity": f"{random.randrange(2027, 2055)}-{random.randrange(1, 13):02}-{random.randrange(1, 29):02}",
        }
        for member in members(number)
        for place in range(positions)
    ]
    return command("margin.record_positions", rows=rows)
