"""A year of a real house's days: what Redis keeps, and whether a restart, `status` and a preview slow down.

Each Business Day has a change of date, a curve, 220 members' books, their obligations, the margin calculation and
the CCLF's reports. A full book is 500 positions with their terms: every amount changes daily, and a tenth of the
securities. Full books take most of the time, so by default the days between the first and the last few have small ones.
Those days leave the same reports, backtests and history, and so the last day has the state that a full year gives.

BACKSTOP_YEAR_DAYS (250) sets the length, and BACKSTOP_YEAR_FULL_DAYS (4) how many have full books.
"""

import json
import os
import random
import subprocess
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from statistics import median
from time import perf_counter, sleep

from backstop import streams
from backstop.contracts.envelope import write_command
from backstop.topology import INTAKE, MARGIN, SERVICES
from backstop_views.house import read_state
from benchmarks.console import BACKSTOP
from benchmarks.figures import Figure, under, within
from benchmarks.margin_var import FIRST_DAY, REAL_TENORS, TENORS, curves, securities
from benchmarks.rig import HOUSE, Rig, running_rig

DAYS = int(os.environ.get("BACKSTOP_YEAR_DAYS", 250))
FULL_DAYS = min(int(os.environ.get("BACKSTOP_YEAR_FULL_DAYS", 4)), DAYS)
MEMBERS = [f"M{number:03}" for number in range(220)]
POSITIONS, SMALL_BOOK = 500, 10
RUNS = 3
PREVIEW = ("publish", "member.cease_to_act", "--event", "default-1", "--member", MEMBERS[0], "--dry-run")

_ids = count()


def command(kind: str, /, **data: object) -> bytes:
    return write_command(kind, data, source="year", id=str(next(_ids)))


class Days:
    def __init__(self) -> None:
        self._chance, self._level = random.Random(1), 3.0
        master = [security for security in securities(self._chance) if security["kind"] in ("note", "strips")]
        self._terms = [json.dumps(each | {"maturity": max(each["maturity"], "2031-05-15")})[1:-1] for each in master]
        self._held = {member: self._chance.sample(range(len(master)), POSITIONS) for member in MEMBERS}

    def opening(self) -> Iterator[bytes]:
        yield command("house.open", rulebook="ficc", date=str(FIRST_DAY))
        yield from (command("member.admit", member=member, division="GSD", since="2024-01-02") for member in MEMBERS)
        yield command("margin.set_groups", rows=[{"product": "treasury", "minimum_volatility": "0.005"}])
        yield command("margin.record_capital", rows=[{"member": member, "capital": "9000000000"} for member in MEMBERS])
        history = [row for row in curves(self._chance) if row["date"] < str(FIRST_DAY)]
        self._level = float(history[-len(TENORS + REAL_TENORS)]["percent"])
        yield command("margin.record_market_data", rows=history)
        yield self._obligations(FIRST_DAY - timedelta(3))
        look_back = {"look_back_start": "2024-12-01", "look_back_end": "2025-05-31"}
        yield command("cclf.size", **look_back, effective_on=str(FIRST_DAY))

    def day(self, today: date, positions: int) -> list[bytes]:
        self._level += self._chance.gauss((3 - self._level) / 500, 0.04)
        levels = (f"{self._level + place / 12 + self._chance.gauss(0, 0.01):.2f}" for place in count())
        curve = [{"date": str(today), "factor": tenor, "percent": next(levels)} for tenor in TENORS + REAL_TENORS]
        return [
            command("date.advance", date=str(today)),
            command("margin.record_market_data", rows=curve),
            self._books(positions),
            self._obligations(today),
            command("margin.calculate"),
        ]

    def _books(self, positions: int) -> bytes:
        pick, rows = self._chance.randrange, []
        for member, held in self._held.items():
            for place in self._chance.sample(range(positions), positions // 10):
                if (new := pick(len(self._terms))) not in held:
                    held[place] = new
            row = f'{{"member": "{member}", %s, "par": "%d000"}}'
            rows += [row % (self._terms[each], pick(-50_000, 80_000) or 1) for each in held[:positions]]
        return command("margin.record_positions", rows=[]).replace(b"[]", f"[{', '.join(rows)}]".encode())

    def _obligations(self, day: date) -> bytes:
        def amount() -> str:
            return f"{self._chance.randrange(1000, 30_000)}000000"

        rows = [{"member": member, "date": str(day), "receive": amount(), "deliver": amount()} for member in MEMBERS]
        return command("cclf.record_obligations", rows=rows)


def play(rig: Rig, bodies: list[bytes]) -> None:
    numbers = rig.client.send(bodies)
    assert not (refused := [each.reason for each in rig.client.outcomes(numbers) if each.rejected]), refused
    rig.client.wait(SERVICES, numbers[-1])


def stored(rig: Rig) -> Counter[str]:
    """Bytes of the server's memory, by what they hold."""
    sizes: Counter[str] = Counter()
    for key in rig.client.redis.scan_iter(count=1000):
        name = key.decode().partition("}:")[2]
        kind = name if name in (streams.COMMANDS, streams.events(MARGIN)) else name.partition(":")[0]
        sizes[kind] += rig.client.redis.memory_usage(key, samples=0)
    return sizes


def restart(rig: Rig, services: tuple[str, ...]) -> float:
    for service in services:
        rig.fleet.processes[service].kill()
        rig.fleet.processes[service].wait()
    [number], started = rig.client.send([b"ready?"]), perf_counter()
    for service in services:
        rig.fleet.start(service)
    rig.client.wait(services, number)
    return perf_counter() - started


def console(rig: Rig, *arguments: str) -> float:
    started, where = perf_counter(), ("--redis-url", rig.server.url, "--house", HOUSE)
    subprocess.run([BACKSTOP, *arguments, *where], check=True, capture_output=True)
    return perf_counter() - started


def timings(rig: Rig) -> dict[str, float]:
    sleep(3)  # The services take their snapshots once they are idle.
    work = {
        "Restart of intake": lambda: restart(rig, (INTAKE,)),
        "Restart of margin": lambda: restart(rig, (MARGIN,)),
        "Restart of all seven services": lambda: restart(rig, SERVICES),
        "`status`": lambda: console(rig, "status"),
        "The preview of a default": lambda: console(rig, *PREVIEW),
    }
    return {name: median(once() for _ in range(RUNS)) for name, once in work.items()}


def figures() -> Iterator[Figure]:
    days, today = Days(), FIRST_DAY
    with running_rig() as rig:
        play(rig, list(days.opening()))
        calendar = read_state(rig.client, INTAKE).calendar
        for number in range(1, DAYS + 1):
            if number == DAYS:
                before, started = stored(rig), perf_counter()
            play(rig, days.day(today, POSITIONS if number == 1 or number > DAYS - FULL_DAYS + 1 else SMALL_BOOK))
            today = calendar.after(today)
            if number == 1:
                first = timings(rig)
        seconds, last, after = perf_counter() - started, timings(rig), stored(rig)
        rig.client.redis.delete(*(rig.client.key(streams.snapshot(service)) for service in SERVICES))
        upgraded = restart(rig, SERVICES)
    snapshots, rows = after.pop("snapshot"), len(MEMBERS) * POSITIONS
    grown = after - before
    yield under(f"Redis's growth for each position row on day {DAYS}, in all", grown.total() / rows, 40, "bytes")
    yield Figure("The same, by stream", ", ".join(f"{kind} {size / rows:.1f}" for kind, size in grown.most_common(4)))
    yield Figure("That day, from sending it to its last notice", f"{seconds:.1f} s")
    yield Figure("All the snapshots", f"{snapshots / 1e6:.1f} MB")
    for work in first:
        yield within(f"{work} on day {DAYS}", last[work], first[work], "s", "on the first day", 2)
    yield under(f"The preview of a default on day {DAYS}", last["The preview of a default"], 2, "s")
    yield Figure(f"The first start after an upgrade, on {DAYS} days of which {FULL_DAYS} are full", f"{upgraded:.1f} s")
