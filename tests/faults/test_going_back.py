"""A lone server that comes back with older data: who is stopped, who is told, and how it goes on."""

import shutil
import signal
import subprocess

import pytest

from backstop.client import Client, NoAnswer, Rewound
from backstop.topology import SERVICES
from backstop_admin.local.data_dir import running_url
from tests.support.books import command
from tests.support.live import BACKSTOP, backstop, environment, until
from tests.support.written import Written, example

OPENING = example("filed-example")


def payment(amount):
    return command("payment.record", member="X", division="GSD", amount=amount)


class Copy:
    """The keys of a server as they stand now."""

    def __init__(self, redis):
        self._redis, self._keys = redis, {key: redis.dump(key) for key in redis.scan_iter() if b":health:" not in key}

    def bring_back(self):
        with self._redis.pipeline() as step:
            step.flushall()
            for key, value in self._keys.items():
                step.restore(key, 0, value)
            step.execute()


@pytest.fixture
def older(hosted):
    hosted.start().play(OPENING)
    return Copy(hosted.client.redis)


def test_every_service_stays_stopped_until_the_loss_is_accepted_and_that_covers_no_later_loss(hosted, older, console):
    first = payment("1")
    hosted.play([first])
    issued = hosted.stored("notices")
    hosted.stop()
    older.bring_back()
    for _ in range(2):
        hosted.start()
        assert all("come back with older data" in hosted.fault(service) for service in SERVICES)
    assert console("repair").out.endswith("Nothing was found to repair.\n")
    assert "--accept-loss" in hosted.start("intake").fault("intake")

    assert f"goes on from command {len(OPENING)} and" in console("repair", "--accept-loss").out
    accepted = Copy(hosted.client.redis)
    hosted.start().play([first])
    assert hosted.stored("notices") == issued
    hosted.stop()
    for copy in (accepted, older):
        copy.bring_back()
        assert "older data" in hosted.start("intake").fault("intake")


def test_a_loss_accepted_while_nothing_was_lost_excuses_none(hosted, older, console):
    console("repair", "--accept-loss")
    accepted = Copy(hosted.client.redis)
    hosted.play([payment("1")])
    hosted.stop()
    accepted.bring_back()
    assert "older data" in hosted.start("intake").fault("intake")


def test_a_restore_counts_as_accepting_the_loss_and_an_honest_restart_needs_nothing(hosted, older, console, tmp_path):
    console("backup", tmp_path / "b")
    hosted.play([payment("1")])
    hosted.stop().start().play([payment("2")])
    hosted.stop().client.redis.flushall()
    assert console("restore", tmp_path / "b").status == 0
    assert hosted.start().play([payment("3")])[0] == len(OPENING) + 1


def test_a_sender_is_not_told_the_outcome_of_the_command_that_took_its_number(hosted, older, console, server):
    mine = hosted.play([payment("1"), payment("2")])
    hosted.play([payment("3")])
    hosted.stop()
    older.bring_back()
    console("repair", "--accept-loss")
    with Client(server.url, "test") as another:
        assert another.send([payment("4"), payment("5")]) == mine
    hosted.start().settle()
    for numbers in (mine, mine[:1]):
        with pytest.raises(NoAnswer, match="lost when Redis came back with older data"):
            hosted.client.outcomes(numbers)


@pytest.mark.parametrize("member", [None, "X"])
def test_a_subscriber_is_told_that_its_notice_is_gone_or_is_now_another(hosted, older, console, member):
    client = hosted.client
    *_, survivor = client.notices(member)
    hosted.play([payment("1")])
    following = client.notices(member, after=survivor.position, follow=True)
    lost = next(following)
    assert list(client.notices(member, after=lost.bookmark)) == []
    hosted.stop()
    older.bring_back()
    for stored in (f"{lost.position}", lost.bookmark):
        with pytest.raises(Rewound, match="is not there"):
            list(client.notices(member, after=stored))
    told = console("notices", "--after", lost.position.partition("-")[0])
    assert (told.status, "has gone back" in told.err) == (1, True)

    console("repair", "--accept-loss")
    hosted.start().play([payment("2"), payment("3")])
    for reading in (
        following,
        client.notices(member, after=lost.position),
        client.notices(member, after=lost.bookmark),
    ):
        with pytest.raises(Rewound, match="no longer the one that was read"):
            next(reading)
    assert [each.notice.amount for each in client.notices(member, after=survivor.bookmark)] == [200, 300]


def test_a_member_may_resume_after_a_notice_that_went_to_another(hosted):
    issued = len(Written().send(OPENING).load(hosted.client.redis).streams["notices"])
    assert list(hosted.client.notices("NOBODY", after=f"{issued}-0")) == []


def test_a_killed_service_has_noted_its_last_commit(live):
    redis = live.start("intake").client.redis
    live.client.outcomes(live.client.send([b"one"]))
    older = Copy(redis)
    live.client.outcomes(live.client.send([b"two"]))
    until(lambda: live.log("intake").count('"committed"') == 2)
    live.kill("intake")
    older.bring_back()
    assert live.start("intake").processes["intake"].wait(120) == 1
    health = live.console("health", "intake")
    assert (health.returncode, "command 2 was finished, and the server now says 1" in health.stdout) == (1, True)


def test_the_embedded_server_is_held_to_its_history_from_one_run_to_the_next(tmp_path):
    env, files = environment(data_dir=tmp_path), tmp_path / "server" / "appendonlydir"

    def start():
        return subprocess.Popen([*BACKSTOP, "up"], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    with start() as up:
        try:
            with Client(until(lambda: running_url(tmp_path)), "ficc", timeout=120) as client:
                client.outcomes(client.send([b"one"]))
                shutil.copytree(files, tmp_path / "older")
                client.wait(SERVICES, client.send([b"two"])[0])
        finally:
            up.send_signal(signal.SIGTERM)
    shutil.rmtree(files)
    (tmp_path / "older").rename(files)
    with start() as up:
        try:
            assert b"older data" in up.communicate(timeout=120)[1]
        finally:
            up.terminate()
    assert "goes on from command 1 " in backstop("repair", "--accept-loss", env=env).stdout
