"""Payments in bulk, one payment on an idle house, and the idle house itself."""

import json
from collections.abc import Callable, Iterator
from statistics import median
from time import perf_counter, sleep
from typing import Any

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event

from backstop import streams
from backstop.contracts import faststream_format
from backstop.contracts.envelope import write_command
from backstop.money import parse_dollars
from benchmarks import relay
from benchmarks.figures import Figure, profile, within
from benchmarks.houses import Crisis, bodies, crisis
from benchmarks.rig import Rig, running_rig

PAYMENTS = 20_000
RUNS = 3
SINGLES = 60
IDLE_SECONDS = 30


def payments(house: Crisis, count: int, source: str) -> list[bytes]:
    members = [*house.tier_one[1:], *house.tier_two]
    data = (
        {"member": members[n % len(members)], "division": "GSD", "amount": f"{n % 900 + 1}.25"} for n in range(count)
    )
    return [write_command("payment.record", fields, source=source, id=str(n)) for n, fields in enumerate(data)]


def through_backstop(rig: Rig, commands: list[bytes], field: bytes = streams.FIELD) -> float:
    last, started = rig.length(streams.NOTICES) + len(commands), perf_counter()
    rig.add(rig.client.key(streams.COMMANDS), commands, field)
    rig.await_notice(last)
    return perf_counter() - started


def through_relay(rig: Rig, commands: list[bytes], field: bytes = streams.FIELD) -> float:
    redis = rig.client.redis
    [(after, _)] = redis.xrevrange(relay.OUT, count=1)
    last, started = redis.xlen(relay.OUT) + len(commands), perf_counter()
    rig.add(relay.IN, commands, field)
    if len(commands) == 1:
        redis.xread({relay.OUT: after}, 1, 10_000)
    while len(commands) > 1 and redis.xlen(relay.OUT) < last:
        sleep(0.01)
    return perf_counter() - started


def one_write(rig: Rig, commands: list[bytes]) -> float:
    started = perf_counter()
    rig.add("scratch", commands)
    return perf_counter() - started


class Account(Aggregate):
    def __init__(self) -> None:
        self.paid = 0

    @event("Paid")
    def pay(self, amount: int) -> None:
        self.paid += amount


def through_eventsourcing(rig: Rig, commands: list[bytes]) -> float:
    """Its best case: the accounts stay in memory, and there are no notices."""
    database = {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": str(rig.folder / "events.sqlite")}
    application: Any = Application(env=database)
    accounts = {json.loads(body)["data"]["member"]: Account() for body in commands}
    application.save(*accounts.values())
    started = perf_counter()
    for body in commands:
        payment = json.loads(body)["data"]
        accounts[payment["member"]].pay(parse_dollars(payment["amount"]))
        application.save(accounts[payment["member"]])
    return perf_counter() - started


def one_at_a_time(rig: Rig, way: Callable[[Rig, list[bytes]], float], commands: list[bytes]) -> float:
    """The median, in milliseconds, with a pause in which everything goes quiet again."""
    seconds = []
    for command in commands:
        sleep(0.2)
        seconds.append(way(rig, [command]))
    return 1000 * median(seconds)


def against_a_batched_hop(rig: Rig, house: Crisis) -> Iterator[Figure]:
    """The three take turns, so that a slow minute of the machine's falls on each."""
    plain, wrapped, hopped = [], [], []
    with relay.running_relay(rig, relay.BATCHED):
        for run in range(RUNS):
            published = relay.as_published(payments(house, PAYMENTS, f"published-{run}"))
            plain.append(through_backstop(rig, payments(house, PAYMENTS, f"plain-{run}")))
            wrapped.append(through_backstop(rig, published, faststream_format.FIELD))
            hopped.append(through_relay(rig, published, faststream_format.FIELD))
    hop = PAYMENTS / median(hopped)
    for work, seconds in (("as plain JSON", plain), ("in FastStream's format", wrapped)):
        rate = PAYMENTS / median(seconds)
        measured, baseline = (
            f"{rate:,.0f} a second ({rate / hop:.2f}x)",
            f"{hop:,.0f} a second, one batched FastStream hop",
        )
        yield Figure(f"The same payments {work}, against a hop with no logic", measured, baseline)


def figures() -> Iterator[Figure]:
    house = crisis()
    with running_rig() as rig:
        rig.play(bodies([*house.setup, house.loss], "setup"))
        before = rig.cpu_seconds()
        ours = PAYMENTS / median(through_backstop(rig, payments(house, PAYMENTS, f"run-{n}")) for n in range(RUNS))
        used = rig.cpu_seconds() - before
        bulk, singles = payments(house, PAYMENTS, "baseline"), payments(house, SINGLES, "single")
        with relay.running_relay(rig):
            relayed = PAYMENTS / median(through_relay(rig, bulk) for _ in range(RUNS))
            hop = one_at_a_time(rig, through_relay, singles)
        fsync = one_at_a_time(rig, one_write, singles)
        stored = PAYMENTS / through_eventsourcing(rig, bulk)
        yield Figure("One XADD with its fsync, on this disk", f"{fsync:.2f} ms")
        yield Figure(
            f"{PAYMENTS:,} payments, from XADD to their receipts",
            f"{ours:,.0f} a second ({ours / relayed:.1f}x)",
            f"{relayed:,.0f} a second, the FastStream relay",
            "at least 3x, toward 10x",
            ours >= 3 * relayed,
        )
        yield from against_a_batched_hop(rig, house)
        yield Figure(
            "The same payments as durable events",
            f"{ours:,.0f} a second ({ours / stored:.1f}x)",
            f"{stored:,.0f} a second, eventsourcing on SQLite",
            "faster",
            ours > stored,
        )
        yield profile("Processor time for each payment, in microseconds", used, 1e6 / (RUNS * PAYMENTS))
        latency = one_at_a_time(rig, through_backstop, singles)
        yield within("One command on an idle house, to its notice", latency, hop, "ms", "one hop of the relay", 10)
        sleep(1)
        before = rig.cpu_seconds()
        sleep(IDLE_SECONDS)
        percent = 100 * (rig.cpu_seconds() - before).total() / IDLE_SECONDS
        yield Figure("An idle house, server included", f"{percent:.2f}% of one core", "", "under 2%", percent < 2)
