"""The example settlement system: in memory, and as a process with the logins that `backstop acl` makes."""

import asyncio
import runpy
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date

from faststream.redis import TestRedisBroker

from backstop.contracts.notices.allocation import LossAllocationNotice, PaymentReceivedNotice
from backstop.faststream import cloud_event
from tests.support.access import settings_of
from tests.support.live import PATIENCE, ROOT, environment, until
from tests.support.operators import ALICE, BOB, REALM, Person
from tests.support.threaded import ThreadedHouse
from tests.support.written import console_on, example

SETTLEMENT = ROOT / "examples" / "subscribers" / "settlement.py"
# The filed example's two rounds.
ALLOCATED = 367_763_157_89 + 283_236_842_11


def test_in_memory_a_demand_is_debited_once_less_its_credit(monkeypatch, tmp_path):
    unused = f"unix://{tmp_path}/none"
    for name, value in {"HOUSE": "t", "LEDGER": tmp_path / "db", "NOTICES_URL": unused, "COMMANDS_URL": unused}.items():
        monkeypatch.setenv(name, str(value))
    system = runpy.run_path(str(SETTLEMENT))
    nothing = dict.fromkeys(("round", "first_in_round", "withdrawal_deadline", "loss_allocation_cap", "service"))
    demand = LossAllocationNotice(
        number="LA-1",
        text="",
        member="C",
        division="GSD",
        tier=2,
        events=["a"],
        **nothing,
        amount=100_01,
        credit_applied=40_00,
        off_the_market=False,
        event_period=date(2019, 3, 4),
        due_on=date(2019, 3, 6),
    )

    async def deliver():
        async with TestRedisBroker(system["reading"], system["sending"]) as (broker, _):
            for _ in range(2):
                await broker.publish(cloud_event(demand), stream=system["notices"].stream)
            system["collect"].mock.assert_called_with(demand)
            system["confirm"].mock.assert_not_called()
            return [call.args[0] for call in system["commands"].publisher.mock.call_args_list]

    assert [(sent["id"], sent["data"]["amount"]) for sent in asyncio.run(deliver())] == [("debit-LA-1", "60.01")] * 2
    with closing(system["ledger"]) as ledger:
        assert ledger.execute("SELECT * FROM debits").fetchall() == [("LA-1", "C", 60_01, None)]


def test_under_controls_it_pays_each_demand_once_though_killed_and_fails_if_redis_goes_back(
    server, monkeypatch, capsys, tmp_path
):
    console, signer = console_on(server.url, monkeypatch, capsys), Person("settlement", "payment.record")
    assert console("acl", tmp_path, "--address", server.url, "--consumer", "settlement", "--apply").status == 0
    env = environment() | {
        "NOTICES_URL": settings_of(tmp_path / "test.consumer-settlement.env")["BACKSTOP_REDIS_URL"],
        "COMMANDS_URL": settings_of(tmp_path / "test.operator.env")["BACKSTOP_REDIS_URL"],
        "HOUSE": "test",
        "LEDGER": str(tmp_path / "db"),
        "KEY_FILE": str(signer.save(tmp_path)),
        "REALM": REALM,
    }

    def run_until(condition):
        with subprocess.Popen([sys.executable, SETTLEMENT], env=env) as process:
            try:
                until(lambda: process.poll() is not None or condition())
                assert process.poll() is None
            finally:
                process.kill()

    def confirmed():
        with closing(sqlite3.connect(env["LEDGER"])) as ledger:
            return ledger.execute("SELECT sum(cents) FROM debits WHERE receipt IS NOT NULL").fetchone()[0]

    with ThreadedHouse(server.url) as house:
        house.play([body for body in example("filed-example") if b"payment.record" not in body])
        house.send("controls.enable", realm=REALM, operators=[p.enrolment for p in (ALICE, BOB, signer)]).notices()
        before = house.commands
        run_until(lambda: house.commands > before)
        run_until(lambda: confirmed() == ALLOCATED)
        house.notices()
        receipts = [d.notice for d in house.client.notices() if isinstance(d.notice, PaymentReceivedNotice)]
        assert sum(receipt.amount for receipt in receipts) == ALLOCATED
        assert console("verify").status == 0

    last = server.redis.xlen("backstop:{test}:notices")
    server.redis.flushall()
    for sequence in range(1, last + 1):
        server.redis.xadd("backstop:{test}:notices", {"json": "another"}, f"{sequence}-0")
    ended = subprocess.run([sys.executable, SETTLEMENT], env=env, capture_output=True, text=True, timeout=PATIENCE)
    assert ended.returncode == 1 and "the house has gone back" in ended.stderr
