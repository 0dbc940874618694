"""Signed payments beside unsigned ones, and the audit trail of a house with a million commands."""

from collections.abc import Iterator
from statistics import median
from time import perf_counter

from backstop import streams
from backstop.contracts.commands.controls import EnableControls, Operator
from backstop.keys import new_key
from backstop.topology import SERVICES
from backstop_views.controls.trail import Trail, Wanted
from benchmarks.figures import Figure, profile, under
from benchmarks.houses import bodies, crisis
from benchmarks.payments import PAYMENTS, RUNS, payments
from benchmarks.rig import PIPELINE, Rig, running_rig

REALM = "bench"
COMMANDS = 1_000_000


def rate(rig: Rig, commands: list[bytes]) -> float:
    """From the first XADD to the last receipt. They were signed beforehand, since that is the sender's work."""
    last, started = rig.length(streams.NOTICES) + len(commands), perf_counter()
    for start in range(0, len(commands), PIPELINE):
        rig.client.send(commands[start : start + PIPELINE])
    rig.await_notice(last)
    return len(commands) / (perf_counter() - started)


def signed_payments() -> Iterator[Figure]:
    """Two houses take turns, so that both meet the same weather."""
    house = crisis()
    with running_rig() as plain, running_rig() as controlled:
        for rig in plain, controlled:
            rig.play(bodies([*house.setup, house.loss], "setup"))
        keys = {f"feed-{run}": new_key(controlled.folder / f"{run}.key", "feed") for run in range(RUNS)}
        operators = [Operator(name=name, key=key.public, may=["*"]) for name, key in keys.items()]
        assert not controlled.client.publish(EnableControls(realm=REALM, operators=operators)).rejected
        before, rates = (plain.cpu_seconds(), controlled.cpu_seconds()), []
        for name, key in keys.items():
            commands = payments(house, PAYMENTS, name)
            rates.append((rate(plain, commands), rate(controlled, [key.sign(REALM, body) for body in commands])))
        unsigned, signed = map(median, zip(*rates, strict=True))
        yield Figure(
            f"{PAYMENTS:,} signed payments, from XADD to their receipts",
            f"{signed:,.0f} a second ({signed / unsigned:.2f}x)",
            f"{unsigned:,.0f} a second, unsigned",
            "at least 0.5x",
            signed >= unsigned / 2,
        )
        for kind, rig, used in zip(("unsigned", "signed"), (plain, controlled), before, strict=True):
            work = f"Processor time for each {kind} payment, in microseconds"
            yield profile(work, rig.cpu_seconds() - used, 1e6 / (RUNS * PAYMENTS))


def audit_trail() -> Iterator[Figure]:
    house = crisis()
    with running_rig() as rig:
        rig.play(bodies([*house.setup, house.loss], "setup"))
        for run in range(COMMANDS // 100_000):
            rig.add(rig.client.key(streams.COMMANDS), payments(house, 100_000, f"feed-{run}"))
        rig.client.wait(SERVICES, rig.length(streams.COMMANDS))
        started = perf_counter()
        assert len(Trail(rig.client).latest(50)) == 50
        yield under(f"The audit trail of {COMMANDS:,} commands: the latest 50", perf_counter() - started, 1, "s")
        started, found = perf_counter(), list(Trail(rig.client, Wanted(member=house.tier_one[1])).lines())
        yield Figure(f"The same, searched whole for one member's {len(found):,}", f"{perf_counter() - started:.1f} s")


def figures() -> Iterator[Figure]:
    yield from signed_payments()
    yield from audit_trail()
