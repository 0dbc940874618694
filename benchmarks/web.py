"""`backstop web` at real size, with 50 viewers: ten in operations, and forty on the pages of as many members."""

import asyncio
import json
import os
import random
import subprocess
from collections.abc import Iterator
from itertools import count, cycle
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter

import httpx2

from backstop import streams
from backstop.contracts.envelope import write_command
from backstop.topology import SERVICES
from backstop_web.site import OF_MEMBER, PLACES
from benchmarks.cclf_sizing import rows_for
from benchmarks.console import BACKSTOP
from benchmarks.figures import Figure, under
from benchmarks.houses import DEFAULT_DAY, EVENT, Crisis, Step, bodies, crisis
from benchmarks.margin_var import curves, positions
from benchmarks.rig import HOUSE, Rig, running_rig

OPERATIONS = ["/", "/owed", "/notices", "/rounds", "/trail"] * 2
MEMBERS, PAYMENTS, SECONDS_BETWEEN_CLICKS = 40, 20, 5.0
WHAT_IF = f"{OF_MEMBER}/withdrawal"


class Viewers:
    """Each has a page open, and notes when each update of it has arrived whole."""

    def __init__(self, rig: Rig, client: httpx2.AsyncClient, members: list[str]) -> None:
        self.rig, self.client, self.members, self._unique = rig, client, members, count()
        own = (f"/members/{id}{page}" for id, page in zip(members, cycle(["", "/notices", "/statement"]), strict=False))
        self.pages = [*OPERATIONS, *own]
        self.updates: list[list[tuple[float, bytes]]] = [[] for _ in self.pages]

    async def watch(self, viewer: int) -> None:
        async with self.client.stream("GET", self.pages[viewer], params={"live": ""}) as stream:
            unread = b""
            async for chunk in stream.aiter_bytes():
                *whole, unread = (unread + chunk).split(b"\r\n\r\n")
                self.updates[viewer] += [(perf_counter(), event) for event in whole]

    async def shown(self, viewer: int, text: bytes) -> float:
        async with asyncio.timeout(120):
            while not (times := [at for at, event in self.updates[viewer][-3:] if text in event]):
                await asyncio.sleep(0.02)
        return times[0]

    async def send(self, body: bytes) -> float:
        """When its first notice is on the stream."""
        first = self.rig.length(streams.NOTICES) + 1
        self.rig.add(self.rig.client.key(streams.COMMANDS), [body])
        return await asyncio.to_thread(lambda: self.rig.await_notice(first) or perf_counter())

    async def load(self, address: str, **query: str) -> float:
        """Never from the cache of drawn pages, since no two addresses are the same."""
        started = perf_counter()
        (await self.client.get(address, params={"visit": next(self._unique), **query})).raise_for_status()
        return perf_counter() - started

    async def browse(self, viewer: int, addresses: list[str], seconds: list[float]) -> None:
        chance = random.Random(viewer)
        while True:
            await asyncio.sleep(chance.uniform(0, 2 * SECONDS_BETWEEN_CLICKS))
            seconds.append(await self.load(chance.choice(addresses)))

    def addresses(self, member: str | None) -> list[str]:
        """A member's include its latest notice of each type."""
        if member is None:
            return [place.path for place in PLACES if "{" not in place.path]
        latest = {each.notice.type: each.notice.number for each in self.rig.client.notices(member)}
        paths = (place.path for place in PLACES if place.path.startswith(OF_MEMBER) and place.path != WHAT_IF)
        return [*(path.format(subject=member) for path in paths), *(f"/notices/{number}" for number in latest.values())]


async def measure(rig: Rig, link: str, members: list[str], report: bytes) -> list[Figure]:
    limits, first = httpx2.Limits(max_connections=None), len(OPERATIONS)
    async with httpx2.AsyncClient(
        base_url=link.partition("?")[0], timeout=120, limits=limits, trust_env=False
    ) as client:
        await client.get(link)
        viewers = Viewers(rig, client, members)
        books = under(
            "The audit trail's first view, with a day's books in it", 1000 * await viewers.load("/trail"), 300, "ms"
        )
        search = Figure(
            "A search of the whole trail for a member", f"{await viewers.load('/trail', member=members[0]):.1f} s"
        )
        tasks = [asyncio.create_task(viewers.watch(viewer)) for viewer in range(len(viewers.pages))]
        await asyncio.gather(*(viewers.shown(viewer, b"<h1>") for viewer in range(len(viewers.pages))))

        issued = await viewers.send(report)
        last = max(await asyncio.gather(*(viewers.shown(first + at, b"LA-") for at in range(len(members)))))
        found = [under("A loss report: from its first notice to the last of 40 members' pages", last - issued, 1, "s")]
        await asyncio.to_thread(rig.client.wait, SERVICES, rig.length(streams.COMMANDS))
        await asyncio.sleep(1)

        menus = [viewers.addresses(member) for member in [None] * first + members]
        sorted_and_filtered = ["/notices?notices.find=m00&notices.sort=-Amount", "/owed?accounts.sort=Member"]
        alone = {address: await viewers.load(address) for address in (*menus[0], *menus[-1], *sorted_and_filtered)}
        slowest = max(alone, key=alone.__getitem__)
        found.append(under(f"The slowest page, uncached: `{slowest}`", 1000 * alone[slowest], 300, "ms"))

        loads: list[float] = []
        tasks += [asyncio.create_task(viewers.browse(viewer, menu, loads)) for viewer, menu in enumerate(menus)]
        delays = [await paid(viewers, at) for at in range(PAYMENTS)]
        found.append(under(f"A receipt, to the member's page: the slowest of {PAYMENTS}", max(delays), 1, "s"))
        work = f"A page meanwhile, uncached: the 95th percentile of {len(loads)}"
        usual = f"median {1000 * median(loads):.0f} ms, slowest {1000 * max(loads):.0f} ms"
        found.append(under(work, 1000 * quantiles(loads, n=20)[-1], 300, "ms")._replace(baseline=usual))

        for task in tasks:
            task.cancel()
        started, table = perf_counter(), {"download": "staying_or_withdrawing_in_gsd"}
        (await client.get(WHAT_IF.format(subject=members[0]), params=table)).raise_for_status()
        return [
            *found,
            books,
            search,
            Figure("Staying or withdrawing, worked out aside", f"{perf_counter() - started:.1f} s"),
        ]


async def paid(viewers: Viewers, at: int) -> float:
    """One payment a second."""
    amount, started = f"{700 + at}.13", perf_counter()
    payment = {"member": viewers.members[at], "division": "GSD", "amount": amount}
    issued = await viewers.send(write_command("payment.record", payment, source="web", id=str(at)))
    seconds = await viewers.shown(len(OPERATIONS) + at, amount.encode()) - issued
    await asyncio.sleep(started + 1 - perf_counter())
    return seconds


def with_margin_and_cclf(house: Crisis) -> list[Step]:
    """On the day of the default, each Tier One member has 500 positions and two years of obligations."""
    chance, members, day = random.Random(1), house.tier_one, str(DEFAULT_DAY)
    owed = [
        {"member": m, "amount": "9000000000", "security": "UST", "security_class": "treasury"} for m in members[1:31]
    ]
    *setup, default = house.setup
    steps = [
        {"type": "margin.set_groups", "rows": [{"product": "treasury", "minimum_volatility": "0.005"}]},
        {"type": "margin.set_model", "minimum_margin": True},
        {"type": "margin.record_capital", "rows": [{"member": m, "capital": "1000000000"} for m in members]},
        {"type": "margin.record_market_data", "rows": list(curves(chance, DEFAULT_DAY))},
        {"type": "margin.record_positions", "rows": list(positions(chance, members, DEFAULT_DAY))},
        {"type": "margin.calculate"},
        {"type": "cclf.record_obligations", "rows": rows_for(members)},
        {"type": "cclf.size", "look_back_start": "2018-07-01", "look_back_end": "2018-12-31", "effective_on": day},
        default,
        {"type": "cclf.declare_event", "event": EVENT, "pricing_rate": "0.024", "obligations": owed},
    ]
    return [*setup, *({"date": day} | step for step in steps)]


def figures() -> Iterator[Figure]:
    house = crisis()
    *setup, report = bodies([*with_margin_and_cclf(house), house.loss], "bench")
    with running_rig() as rig:
        rig.play(setup)
        command = [BACKSTOP, "web", "--json", "--port", "0", "--redis-url", rig.server.url, "--house", HOUSE]
        started, env = perf_counter(), {name: os.environ[name] for name in os.environ if "BACKSTOP_" not in name}
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=env) as web:
            try:
                link, ready = json.loads(web.stdout.readline())["url"], perf_counter() - started
                yield from asyncio.run(measure(rig, link, house.tier_one[1 : MEMBERS + 1], report))
                peak = int(Path(f"/proc/{web.pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
                yield Figure("`backstop web`: time to start, and peak memory", f"{ready:.1f} s, {peak:.0f} MB")
            finally:
                web.terminate()
