"""What must hold in any crisis, checked from the commands and notices alone."""

import copy
import json
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest

from backstop.money import dollars
from backstop.runtime.decider import Decider
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, read_record, write_record
from backstop.runtime.snapshots import read_snapshot, write_snapshot
from backstop_admin.audit.verification import Verification
from backstop_views.wiring import new_simulation
from tests.support.crises import net
from tests.support.house import House
from tests.support.mistakes import KINDS, Story
from tests.support.random_crisis import START, random_crisis
from tests.support.written import Written

SEEDS = range(40)
MONEY = ("member", "amount", "claim", "outstanding", "credit", "remaining", "resources_applied", "met", "spared")

crisis = cache(random_crisis)


@cache
def corrected(seed):
    return random_crisis(seed, 110, corrections=True)


def total(house, kind, field="amount", **fields):
    return sum(Decimal(notice[field]) for notice in house.notices(kind, **fields))


@cache
def replayed(seed, corrections=False):
    simulation = new_simulation()
    return simulation, [
        (json.loads(body), simulation.send(body)) for body in (corrected if corrections else crisis)(seed).bodies
    ]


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
            - total(house, "loss_allocation.credit")
            + total(house, "loss_allocation.credit", "off_its_default")
            - total(house, "corporate_contribution.restored")
            - total(house, "payment.moved_to_default")
            + total(house, "loss_allocation.unallocated")
            - total(house, "loss_allocation.unallocated_reduced")
            + total(house, "recovery.applied")
            + total(house, "default.resources_received", "met")
        )
        waiting = sum(loss.waiting for book in house.state("allocation").books for loss in book.losses)
        assert lost == borne + Decimal(waiting) / 100, seed


def test_every_payment_goes_to_a_notice_or_stands_as_a_credit():
    for seed in SEEDS:
        house = crisis(seed)
        met = sum(total(house, kind) for kind in ("payment.received", "deposit.applied", "payment.moved_to_default"))
        accounts = [account for by_id in house.state("allocation").accounts.values() for account in by_id.values()]
        met -= sum(total(house, "loss_allocation.credit", field) for field in ("to_deposit", "off_its_default"))
        charged = total(house, "loss_allocation.notice") - total(house, "loss_allocation.credit")
        assert 100 * (charged - met) == sum(a.outstanding - a.credit for a in accounts)


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_notices_do_not_depend_on_the_order_of_admissions_rows_or_keys(seed):
    assert random_crisis(seed, order=1).lines == crisis(seed).lines


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_each_service_is_rebuilt_by_its_stored_events_and_by_its_snapshot(seed):
    simulation, commands = replayed(seed, seed % 2)
    for name, decider in simulation.deciders.items():
        rebuilt = Decider(decider.service)
        for dated in (dated for _, played in commands for dated in played.events(name)):
            link, body = write_record(name.encode(), 1, 0, dated, GENESIS)
            rebuilt.evolve(read_record(name, (link.id, body)).event())
        assert rebuilt.state == decider.state
        snapshot = write_snapshot(decider.service, decider.state, Progress.read(b""))
        assert read_snapshot(decider.service, snapshot).state == decider.state


def past_a_limit(house):
    """From the notices alone, at the end of each command: who owes more than a cap or the broker's limit."""
    bills, caps, withdrawn, opened = {}, {}, {}, {}
    simulation = new_simulation()
    for body in house.bodies:
        for envelope in map(json.loads, simulation.send(body).notices):
            kind, notice = envelope["type"], envelope["data"]
            who = notice.get("member"), notice.get("division"), notice.get("service")
            if kind == "loss_allocation.notice" and notice["round"]:
                round = notice["event_period"], notice["round"]
                bills[notice["number"]] = [who, round, Decimal(notice["amount"]), notice["issued_on"]]
                caps[who, round[0]] = Decimal(notice["loss_allocation_cap"])
                opened.setdefault((who[1:], round), notice["issued_on"])
            elif kind == "loss_allocation.credit":
                for number in notice["amounts"].keys() & bills.keys():
                    bills[number][2] -= Decimal(notice["amounts"][number])
            elif kind == "withdrawal.recorded":
                round = notice["event_period"], notice["round"]
                withdrawn[who] = round, Decimal(notice["loss_allocation_cap"]), opened[who[1:], round]
            elif kind == "withdrawal.voided":
                withdrawn.pop(who, None)
            elif kind == "readmission.amount":
                withdrawn = {key: terms for key, terms in withdrawn.items() if key[:2] != who[:2]}
        in_round, broker = Counter(), Counter()
        for who, round, amount, _ in bills.values():
            in_round[who, round] += amount
            broker[round[0]] += amount if who[:2] == ("K", "GSD") else 0
        yield from (key for key, amount in in_round.items() if amount > caps[key[0], key[1][0]])
        yield from (period for period, amount in broker.items() if amount > 5_000_000)
        for who, (round, cap, day) in withdrawn.items():
            since = (
                amount
                for own, at, amount, issued_on in bills.values()
                if own == who and (at >= round if at[0] == round[0] else issued_on > day)
            )
            if sum(since) > cap:
                yield who


def test_nobody_owes_past_a_cap_or_the_broker_limit_and_one_that_withdrew_owes_one_cap():
    assert [(seed, found) for seed in SEEDS for found in past_a_limit(crisis(seed))] == []


def test_one_that_withdrew_owes_one_cap_in_its_period_whatever_is_corrected():
    for seed in SEEDS[:16]:
        house, withdrawn = corrected(seed), {}
        for envelope in map(json.loads, house.lines):
            notice = envelope["data"]
            who = notice.get("member"), notice.get("division"), notice.get("service")
            if envelope["type"] == "withdrawal.recorded":
                withdrawn[who] = notice
            elif envelope["type"] in ("withdrawal.voided", "readmission.amount", "roster.restated"):
                withdrawn = {
                    key: own for key, own in withdrawn.items() if key[1] != who[1] or who[0] not in (None, key[0])
                }
        for (member, division, service), notice in withdrawn.items():
            own = {"member": member, "division": division, "service": service, "event_period": notice["event_period"]}
            bills = {
                n["number"]: n
                for n in house.notices("loss_allocation.notice", **own)
                if (n["round"] or 0) >= notice["round"]
            }
            credits = (
                c["amounts"].get(number, 0) for c in house.notices("loss_allocation.credit", **own) for number in bills
            )
            owed = sum(Decimal(n["amount"]) for n in bills.values()) - sum(map(Decimal, credits))
            assert owed <= Decimal(notice["loss_allocation_cap"]), seed


def test_corrected_crisis_charges_each_member_what_the_clean_one_does():
    told = set()
    # The later seeds are the first in which the rarer mistakes cost anyone money.
    for seed in [*range(len(KINDS) + 3), 37, 85, 101, 104, 109]:
        story = Story(seed)
        if houses := story.both():
            clean, put_right = ([net(house, division=name) for name in ("GSD", "MBSD", "NSCC")] for house in houses)
            assert put_right == clean, (seed, story.kind)
            told |= {story.kind} if story.moved_money else set()
    assert told == set(KINDS)


def amounts(house):
    return [[value for name, value in json.loads(line)["data"].items() if name in MONEY] for line in house.lines]


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_unrelated_commands_change_no_amount(seed):
    """Each of these makes membership hear from allocation, and is refused."""
    whole = corrected(seed)
    house = House(whole.state("intake").rulebook.name, str(START))
    for body in whole.bodies[1:]:
        house.play(body.replace(b'"source": "test"', b'"source": "crisis"'))
        house.attempt("trade.record", member="nobody", division="GSD", settlement_date="2030-01-01")
    assert Counter(map(str, amounts(house))) == Counter(map(str, amounts(whole)))


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_restating_with_no_fact_changed_changes_no_charge(seed):
    house = copy.deepcopy(corrected(seed))
    before = net(house)
    for event, loss_event in list(house.state("membership").events.items()):
        for division, entries in loss_event.history.items():
            if reports := [entry.amount for entry in entries if entry.origin == "report"]:
                house.send("loss.revise", event=event, losses={division: dollars(sum(reports))}, reason="r")
    assert net(house) == before


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_corrected_crisis_verifies(seed):
    verification = Verification(Written().send(corrected(seed).bodies).cut())
    verification.run()
    assert verification.money.totals["allocated"] == 100 * sum(map(Decimal, net(corrected(seed)).values()))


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
