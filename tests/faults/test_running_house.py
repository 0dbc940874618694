"""One house suffers each fault in turn. After each, all its notices so far must be those of an undisturbed run."""

import json
import signal
from random import Random

import pytest

from backstop.contracts.envelope import write_command
from backstop.runtime.health import read_health
from backstop.topology import SERVICES
from tests.faults import faults
from tests.faults.stage import ONE_ACT
from tests.support.live import until


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = faults.Rig.build(tmp_path_factory.mktemp("faults"), payments=20, batch_size=4)
    try:
        rig.stage.play(ONE_ACT)
        rig.stage.start()
        yield rig
    finally:
        rig.stop()


@pytest.fixture
def stage(rig):
    rig.stage.settle()
    return rig.stage


@pytest.fixture
def random(request):
    return Random(request.node.name)


def health(stage, service):
    return read_health(stage.client.redis, stage.name, [service])[service]


def test_commands_sent_before_any_service_started_take_effect(stage):
    assert not stage.client.outcomes(range(1, ONE_ACT + 1))[0].rejected
    stage.assert_undisturbed()


def test_kill_9_of_each_service_at_a_random_moment(rig, stage, random):
    for service in SERVICES:
        faults.kill_service(rig, random, service)
    stage.assert_undisturbed()


def test_kill_9_of_redis(rig, stage, random):
    for _ in range(2):
        faults.kill_redis(rig, random)
    stage.assert_undisturbed()


def test_sigterm_in_mid_batch_stops_a_service_cleanly(rig, stage, random):
    for service in ("intake", "notifications"):
        faults.terminate_service(rig, random, service)
    stage.assert_undisturbed()


def test_a_paused_redis(rig, stage, random):
    faults.pause_redis(rig, random, seconds=2)
    stage.assert_undisturbed()


def test_a_connection_cut_after_a_commit_and_before_its_reply(rig, stage, random):
    before = {service: len(stage.logged(service, "redis is away")) for service in SERVICES}
    faults.cut_after_commit(rig, random, SERVICES)
    stage.assert_undisturbed()
    until(lambda: all(len(stage.logged(service, "redis is away")) > before[service] for service in SERVICES))


def test_a_sender_whose_reply_is_lost_sends_again_to_no_further_effect(rig, stage, random):
    numbers = faults.cut_after_send(rig, random)
    assert [outcome.repeats for outcome in stage.client.outcomes(numbers)] == [n - len(numbers) for n in numbers]
    stage.assert_undisturbed()


def test_duplicates_have_no_second_effect(rig, stage, random):
    outcomes = stage.client.outcomes(faults.send_duplicates(rig, random))
    assert [outcome.repeats is not None for outcome in outcomes] == [False, True] * 20
    stage.assert_undisturbed()


@pytest.mark.parametrize("bad", faults.UNREADABLE, ids=lambda bad: repr(bad[:12]))
def test_a_bad_entry_between_two_good_ones_is_set_aside(rig, stage, random, bad):
    numbers = faults.send_bad_entry(rig, random, bad)
    stage.assert_undisturbed()
    letter = json.loads(list(stage.client.entries("dead-letters"))[-1][1])["data"]
    assert letter["number"] == numbers[1]
    assert letter["reason"]


def test_two_copies_run_at_once_and_the_standby_carries_on(rig, stage, random):
    services = ("intake", "membership", "notifications")
    stage.play(1)
    stage.settle()
    starts = {service: len(stage.logged(service, "started")) for service in services}
    faults.kill_one_of_two_copies(rig, random, services)
    stage.assert_undisturbed()
    for service in services:
        assert len(stage.logged(service, "started")) == starts[service] + 1, "a lost race cost a reload"


def test_cclf_answers_while_allocation_is_frozen_and_health_says_which_is_down(stage):
    everyone = dict.fromkeys(SERVICES, True)
    until(lambda: {service: health(stage, service).healthy for service in SERVICES} == everyone)
    assert stage.console("health").returncode == 0
    stage.processes["allocation"].send_signal(signal.SIGSTOP)
    try:
        # Both are refused by their owners, so the notices stay those of the undisturbed run.
        payment = {"member": "NOBODY", "division": "GSD", "amount": "1.00"}
        owed = {"member": "C", "amount": "1.00", "security": "S", "security_class": "mbs"}
        draw = {"event": "none", "pricing_rate": "0.01", "obligations": [owed]}
        stage.client.send([write_command("payment.record", payment, source="test", id="held")])
        numbers = stage.client.send([write_command("cclf.declare_event", draw, source="test", id="free")])
        assert "none" in stage.client.outcomes(numbers)[0].reason
        until(lambda: not health(stage, "allocation").healthy)
        checked = stage.console("health", "allocation")
        assert (checked.returncode, "not running" in checked.stdout) == (1, True)
        services = json.loads(stage.console("status", "--json").stdout)["services"]
        assert {name: service["healthy"] for name, service in services.items()} == everyone | {"allocation": False}
        assert (services["allocation"]["lag"], services["notifications"]["detail"]) == (2, "for allocation")
    finally:
        stage.processes["allocation"].send_signal(signal.SIGCONT)
    stage.assert_undisturbed()
