"""What must hold in any crisis, checked from the commands and notices alone."""

import json
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest

from backstop.runtime.decider import Decider
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, read_record, write_record
from backstop.runtime.snapshots import read_snapshot, write_snapshot
from backstop_views.wiring import new_simulation
from tests.support.random_crisis import random_crisis

SEEDS = range(40)

crisis = cache(random_crisis)


def total(house, kind, field="amount", **fields):
    return sum(Decimal(notice[field]) for notice in house.notices(kind, **fields))


@cache
def replayed(seed):
    simulation = new_simulation()
    return simulation, [(json.loads(body), simulation.send(body)) for body in crisis(seed).bodies]


def accepted(seed, kind):
    return [sent["data"] for sent, played in replayed(seed)[1] if sent["type"] == kind and not played.outcome.rejected]


def test_every_loss_is_conserved_to_the_cent():
    for seed in SEEDS:
        house = crisis(seed)
        lost = sum(Decimal(loss) for report in accepted(seed, "loss.report") for loss in report["losses"].values())
        for kind in ("off_market_loss.report", "service_loss.report", "clearing_fund.use"):
            lost += sum(Decimal(command["amount"]) for command in accepted(seed, kind))
        borne = (
            total(house, "default.loss_reported", "resources_applied")
            + total(house, "corporate_contribution.applied")
            + total(house, "loss_allocation.notice")
            - total(house, "payment.moved_to_default")
            + total(house, "loss_allocation.unallocated")
        )
        waiting = sum(loss.waiting for book in house.state("allocation").books for loss in book.losses)
        assert lost == borne + Decimal(waiting) / 100, seed


def test_every_payment_goes_to_a_notice_or_stands_as_a_credit():
    for seed in SEEDS:
        house = crisis(seed)
        met = sum(total(house, kind) for kind in ("payment.received", "deposit.applied", "payment.moved_to_default"))
        accounts = [account for by_id in house.state("allocation").accounts.values() for account in by_id.values()]
        assert 100 * (total(house, "loss_allocation.notice") - met) == sum(a.outstanding - a.credit for a in accounts)


def test_nobody_pays_past_a_cap_or_the_broker_limit():
    for seed in SEEDS:
        in_round, broker, since_withdrawing = Counter(), Counter(), {}
        for envelope in map(json.loads, crisis(seed).lines):
            notice = envelope["data"]
            who = notice.get("member"), notice.get("division"), notice.get("service")
            if envelope["type"] == "withdrawal.recorded":
                paid = in_round[*who, notice["event_period"], notice["round"]]
                since_withdrawing[who] = Decimal(notice["loss_allocation_cap"]) - paid
            elif envelope["type"] == "withdrawal.voided":
                since_withdrawing.pop(who, None)
            elif envelope["type"] == "readmission.amount":
                since_withdrawing = {key: room for key, room in since_withdrawing.items() if key[:2] != who[:2]}
            elif envelope["type"] == "loss_allocation.notice" and notice["round"]:
                amount, round = Decimal(notice["amount"]), (*who, notice["event_period"], notice["round"])
                in_round[round] += amount
                assert in_round[round] <= Decimal(notice["loss_allocation_cap"]), seed
                broker[notice["event_period"]] += amount if who[:2] == ("K", "GSD") else 0
                if who in since_withdrawing:
                    since_withdrawing[who] -= amount
                    assert since_withdrawing[who] >= 0, seed
        assert max(broker.values(), default=0) <= 5_000_000, seed


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_notices_do_not_depend_on_the_order_of_admissions_rows_or_keys(seed):
    assert random_crisis(seed, order=1).lines == crisis(seed).lines


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_each_service_is_rebuilt_by_its_stored_events_and_by_its_snapshot(seed):
    simulation, commands = replayed(seed)
    for name, decider in simulation.deciders.items():
        rebuilt = Decider(decider.service)
        for dated in (dated for _, played in commands for dated in played.events(name)):
            link, body = write_record(name.encode(), 1, 0, dated, GENESIS)
            rebuilt.evolve(read_record(name, (link.id, body)).event())
        assert rebuilt.state == decider.state
        snapshot = write_snapshot(decider.service, decider.state, Progress.read(b""))
        assert read_snapshot(decider.service, snapshot).state == decider.state


def test_the_crises_reach_every_path_of_the_waterfall():
    kinds = {json.loads(line)["type"] for seed in SEEDS for line in crisis(seed).lines}
    assert kinds >= {
        "loss_allocation.unallocated",
        "loss_allocation.passed_to_members",
        "clearing_fund.use_became_loss",
        "payment.moved_to_default",
        "deposit.applied",
        "withdrawal.voided",
        "recovery.credited",
        "corporate_contribution.capital_awaited",
    }
    assert any(crisis(seed).notices("loss_allocation.notice", round=3) for seed in SEEDS)
