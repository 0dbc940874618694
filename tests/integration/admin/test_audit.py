"""`backstop verify` on houses that are whole, behind, tampered with, or written by another release."""

import json
import re
from hashlib import sha256

import pytest

from backstop.contracts.envelope import write_command
from backstop.rulebooks.rulebook import load_rulebook
from backstop.runtime.records import FORMAT, Link
from backstop.runtime.snapshots import write_snapshot
from backstop.topology import SERVICES
from backstop_admin.audit.verification import Verification
from backstop_files.scenarios.examples import examples
from backstop_intake import days
from backstop_views.wiring import load_service
from tests.support.random_crisis import random_crisis
from tests.support.tampering import difference, edit, place, rehash, verified
from tests.support.written import Written, console_on, example

ALLOCATION = "events:allocation"


def command(id, type, **data):
    return write_command(type, data, source="test", id=id)


def commands():
    stranger = command("stranger", "payment.record", member="Q", division="GSD", amount="1.00")
    recovery = command("recovery", "recovery.record", event="a-default", division="GSD", amount="1000000.00")
    return [*example("filed-example"), b"\xff not a command", stranger, stranger, recovery]


@pytest.fixture
def house():
    return Written().send(commands())


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


def reword(house, old, new):
    """Change the notices as a release that wrote them so would have, seals and all."""
    for stream, entries in house.streams.items():
        if stream.startswith("notices"):
            entries[:] = [(id, re.sub(old, new, body)) for id, body in entries]
    bodies, events = (body for _, body in house.streams["notices"]), house.streams["events:notifications"]
    for at, (id, body) in enumerate(events):
        if (event := json.loads(body))["type"] == "notices.issued":
            digest = sha256(b"".join(next(bodies) for _ in range(event["data"]["count"]))).hexdigest()
            events[at] = (id, body.replace(event["data"]["digest"].encode(), digest.encode()))
    rehash(house, "notifications")


def test_a_whole_house_verifies_and_its_money_is_the_filings(house, server, console):
    house.load(server.redis)
    ran = console("verify", "--strict", "--json")
    (report,) = ran.lines
    assert (ran.status, report["verified"], report["dead_letters"]) == (0, True, 1)
    assert report["money"] == {
        "credited": "0.00",
        "met_before_notice": "0.00",
        "reported": "700000000.00",
        "defaulters_resources": "0.00",
        "contribution": "49000000.00",
        "allocated": "651000000.00",
        "waiting": "0.00",
        "unallocated": "0.00",
        "paid": "220568567.25",
        "recovered": "1000000.00",
        "cclf_repos_opened": "0.00",
    }
    assert "651,000,000.00" in console("verify").out


def test_the_console_names_the_entry_and_both_figures_and_fails(house, server, console):
    stream, entry = edit(house, ALLOCATION, b'"amount":"125822368.42"', b'"amount":"25822368.42"')
    house.load(server.redis)
    ran = console("verify", "--json")
    assert ran.status == 1
    assert (ran.lines[0]["stream"], ran.lines[0]["entry"]) == (stream, entry)
    assert f"{stream} {entry} breaks the hash chain" in ran.err
    assert '"25822368.42"' in ran.err and '"125822368.42"' in ran.err


def test_an_empty_house_does_not_pass(console):
    ran = console("verify")
    assert ran.status == 1 and "holds nothing" in ran.err


def test_a_key_of_another_type_is_damage(house, server, console):
    house.load(server.redis)
    server.redis.set("backstop:{test}:notices:Y", "gone")
    ran = console("verify")
    assert ran.status == 1 and "notices:Y" in ran.err


def test_a_stream_for_someone_who_is_no_member_is_found(house, server, console):
    house.load(server.redis)
    server.redis.xadd("backstop:{test}:notices:Q", {"json": house.streams["notices"][0][1]}, id="1-0")
    assert "notices:Q 1-0" in console("verify").err


@pytest.mark.parametrize("stopped", SERVICES)
@pytest.mark.parametrize("after", [0, 16])
def test_a_house_that_lags_verifies(stopped, after):
    running = [service for service in SERVICES if service != stopped]
    house = Written().send(commands()[:after]).send(commands()[after:], running)
    assert verified(house, strict=True).chains[stopped].progress.position == after


def test_every_stream_is_checked_for_an_edit_a_deletion_a_lost_tail_and_an_addition(house):
    for stream, entries in list(house.streams.items()):
        if not entries or stream.startswith(("progress", "commands")):
            continue
        whole, middle = list(entries), len(entries) // 2
        entry_id, body = whole[middle]
        for damaged, named in [
            ([*whole[:middle], (entry_id, body.replace(b'"1.0"', b'"1.1"')), *whole[middle + 1 :]], entry_id),
            ([*whole[:middle], (entry_id, b"\xff"), *whole[middle + 1 :]], entry_id),
            (whole[:middle] + whole[middle + 1 :], entry_id),
            (whole[:-1], whole[-1][0]),
            ([], whole[0][0]),
            ([*whole, (b"9999-0", body)], b"9999-0"),
        ]:
            entries[:] = damaged
            assert place(difference(house)) == (stream, named.decode())
        entries[:] = whole


def test_an_edit_with_every_hash_recomputed_is_found_by_replay(house):
    edited = edit(house, ALLOCATION, b'"amount":"125822368.42"', b'"amount":"25822368.42"')
    rehash(house, "allocation")
    found = difference(house)
    assert place(found) == edited and "hash" not in found.problem and "amount" in found.problem


def test_an_event_that_fits_no_contract_is_named(house):
    edited = edit(house, ALLOCATION, b'"amount":"125822368.42"', b'"amount":[]')
    rehash(house, "allocation")
    assert place(difference(house)) == edited


def test_the_earliest_of_two_edits_is_named(house):
    edit(house, "events:intake", b'"id":"recovery"', b'"id":"other"')
    earlier = edit(house, "notices:Y", b"125822368.42", b"1.00")
    assert place(difference(house)) == earlier


def test_an_edited_command_is_named(house):
    _, entry = edit(house, "commands", b'"GSD": "200000000.00"', b'"GSD": "100000000.00"')
    assert difference(house).command_entry == entry


@pytest.mark.parametrize("at", [0, 10, -1])
def test_a_deleted_command_is_found(house, at):
    del house.streams["commands"][at]
    found = difference(house)
    assert found.command == at + 1 if at >= 0 else "has lost entries" in found.problem


def test_a_notice_whose_text_alone_was_edited_breaks_its_seal(house):
    edited = edit(house, "notices", b"Received $125", b"Received $925")
    assert place(difference(house)) == edited


def test_a_notices_amount_cannot_be_changed_even_with_a_new_seal(house):
    reword(house, rb'"amount":"125822368.42"', b'"amount":"1.00"')
    assert difference(house).stream == "notices"


def test_a_dead_letters_reason_must_be_the_one_in_the_chain(house):
    edited = edit(house, "dead-letters", b'"reason":"', b'"reason":"x')
    assert place(difference(house)) == edited


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"position": ', b'"position": 1'), (b'"length": ', b'"length": 1'), (b'"head"', b'"tail"')],
)
def test_an_edited_progress_record_is_found(house, old, new):
    edit(house, "progress:allocation", old, new)
    assert difference(house).stream == "progress:allocation"


def test_a_chain_rolled_back_with_its_progress_is_found_by_its_readers(house):
    earlier = Written().send(commands()[:-1])
    for stream in (ALLOCATION, "progress:allocation"):
        house.streams[stream] = earlier.streams[stream]
    found = difference(house)
    assert found.stream == ALLOCATION and "notifications read there" in found.problem


def test_a_later_format_asks_for_an_upgrade(house):
    edit(house, ALLOCATION, b'"format":%d' % FORMAT, b'"format":99')
    rehash(house, "allocation")
    assert "upgrade" in difference(house).problem


def test_another_releases_wording_verifies_and_is_reported(house):
    reword(house, rb"Received \$", b"We have $")
    edit(house, ALLOCATION, b"is not a member", b"is no member")
    rehash(house, "allocation")
    assert verified(house).variances.count == 3
    assert difference(house, strict=True).stream == "notices"


def test_an_event_from_before_an_optional_field_verifies(house):
    edit(house, "events:membership", b',"tier_two_losses":{}', b"")
    rehash(house, "membership")
    assert verified(house, strict=True).variances.count == 0


def test_replay_uses_the_rulebook_and_holidays_that_the_house_recorded(house, monkeypatch):
    today = load_rulebook("ficc")
    rules = today.loss_allocation
    slower = rules.model_copy(update={"payment_days": rules.payment_days.model_copy(update={"value": 9})})
    monkeypatch.setattr(days, "load_rulebook", lambda name: today.model_copy(update={"loss_allocation": slower}))
    monkeypatch.setattr(days, "_holidays", lambda calendar: [])
    assert "payment_days" in verified(house).variances.first


def test_a_rulebook_edited_in_intakes_chain_alone_is_found(house):
    edit(house, "events:intake", b'"corporation":"', b'"corporation":"X')
    rehash(house, "intake")
    assert difference(house).stream == "events:membership"


def test_snapshots_are_held_against_the_replay(server, console):
    house, service = Written().send(commands()[:16]), load_service("allocation")
    worker, key = house.workers["allocation"], "backstop:{test}:snapshot:allocation"
    state, then = worker.decider.state, worker.committed
    true = write_snapshot(service, state, then)
    foreign = write_snapshot(service, state, then._replace(head=Link(then.head.id, b"f" * 64)))
    house.send(commands()[16:]).load(server.redis)

    server.redis.set(key, true)
    assert console("verify", "--json").lines[0]["snapshots"] == ["allocation"]
    server.redis.set(key, b"services pass over this too")
    assert console("verify", "--json").lines[0]["snapshots"] == []
    for false in (foreign, write_snapshot(service, state, then)):
        server.redis.set(key, false)
        assert console("verify", "--json").lines[0]["stream"] == "snapshot:allocation"


def test_money_lost_by_a_rule_is_found_though_the_replay_agrees(monkeypatch):
    changes = load_service("allocation").changes
    apply = changes["payment.applied"]

    def forgetful(state, event):
        apply(state, event)
        state.accounts[event.division][event.member].credit += 1

    monkeypatch.setitem(changes, "payment.applied", forgetful)
    found = difference(Written().send(commands()))
    assert "does not reconcile for member Y in GSD" in found.problem
    assert "$125,822,368.43" in found.problem and "$125,822,368.42" in found.problem


def test_a_loss_that_waits_for_a_capital_figure_reconciles():
    bodies = [body for body in example("filed-example") if b"capital.record" not in body]
    totals = verified(Written().send(bodies)).money.totals
    assert (totals["reported"], totals["waiting"], totals["allocated"]) == (700_000_000_00, 700_000_000_00, 0)


@pytest.mark.parametrize("name", examples())
def test_every_example_verifies_with_a_snapshot_of_each_service(name):
    house = Written().send(bodies := example(name))
    cut = house.cut()
    cut.snapshots = {
        service: write_snapshot(load_service(service), worker.decider.state, worker.committed)
        for service, worker in house.workers.items()
    }
    verification = Verification(cut, strict=True)
    verification.run()
    assert (verification.reconciled_to, set(verification.snapshots_checked)) == (len(bodies), set(SERVICES))


@pytest.mark.parametrize("seed", range(6))
def test_a_random_crisis_reconciles_half_way_and_at_its_end(seed):
    bodies, house = random_crisis(seed).bodies, Written()
    for part in (bodies[:70], bodies[70:]):
        money = verified(house.send(part), strict=True).money.totals
        parts = ("defaulters_resources", "contribution", "met_before_notice", "allocated", "waiting", "unallocated")
        assert money["reported"] == sum(money[part] for part in parts)
    assert money["reported"] and not money["waiting"]
