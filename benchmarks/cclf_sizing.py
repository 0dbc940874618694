"""Sizing the CCLF over 24 months of daily history, in one process."""

import json
import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from time import perf_counter
from typing import Any

from backstop.contracts.envelope import write_command
from backstop_views.wiring import new_simulation
from benchmarks.figures import Figure, under, within

START, END, TODAY = date(2017, 1, 1), date(2018, 12, 31), "2019-01-02"
WEEKDAYS = [day for n in range((END - START).days + 1) if (day := START + timedelta(n)).weekday() < 5]
MEMBERS = 200
RUNS = 9


def rows_for(members: list[str]) -> list[dict[str, str]]:
    """One member in seven is large enough to reach the tiers."""
    draw, rows = random.Random(1), []
    for place, member in enumerate(members):
        most = (10 if place % 7 else 55) * 10**9
        for day in WEEKDAYS:
            receive, deliver, funds_only = draw.randrange(most), draw.randrange(most), draw.randrange(-(10**8), 10**8)
            figures = {"receive": str(receive), "deliver": str(deliver), "funds_only": str(funds_only)}
            rows.append({"member": member, "date": str(day), **figures})
    return rows


def measure(size: int) -> tuple[float, float]:
    """Seconds to record the history, and to go from a sizing command to its last notice, through every service."""
    house, ids, members = new_simulation(), count(), [f"M{number:04}" for number in range(size)]

    def timed(kind: str, **data: Any) -> tuple[float, list[bytes]]:
        body = write_command(kind, data, source="benchmark", id=str(next(ids)))
        began = perf_counter()
        played = house.send(body)
        seconds = perf_counter() - began
        assert not played.outcome.rejected, played.outcome.reason
        return seconds, played.notices

    timed("house.open", rulebook="ficc", date=TODAY)
    for place, member in enumerate(members):
        timed("member.admit", member=member, division="GSD", family=f"F{place // 2}", since=str(START))
    recording, _ = timed("cclf.record_obligations", rows=rows_for(members))
    study = {"look_back_start": str(START), "look_back_end": str(END), "effective_on": "2019-02-01"}
    runs = [timed("cclf.size", **study) for _ in range(RUNS)]
    assert sum(json.loads(notice)["type"] == "cclf.amounts" for notice in runs[-1][1]) == size
    return recording, sorted(seconds for seconds, _ in runs)[RUNS // 2]


def figures() -> Iterator[Figure]:
    (recording, sizing), (_, larger) = measure(MEMBERS), measure(4 * MEMBERS)
    yield Figure(f"CCLF: recording 24 months for {MEMBERS} members", f"{recording:.2f} s")
    yield under("CCLF: sizing them", sizing, 2, "s")
    yield within("CCLF: sizing four times as many", larger, sizing, "s", f"{MEMBERS} members", 5)
