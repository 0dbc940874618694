"""A commit on a real server is whole or nothing."""

import asyncio

import pytest
from redis.exceptions import ConnectionError

from backstop.contracts.envelope import Received
from backstop.runtime.address import read_url
from backstop.runtime.host import Host
from backstop.runtime.records import Damaged
from backstop.runtime.settings import Settings
from backstop.runtime.store import Store
from backstop.runtime.worker import CommandFailed, Overtaken
from backstop.service import Service, on
from backstop_intake.service import service as intake
from backstop_intake.service import take_in
from backstop_intake.state import State, evolve

COMMANDS, LETTERS = "backstop:{h}:commands", "backstop:{h}:dead-letters"


def intake_with(rule):
    return Service("intake", State, evolve, [on(Received, rule)])


class Copy:
    def __init__(self, server, runner, service=intake):
        self.run, self.store = runner.run, Store(read_url(server.url), "h")
        self.run(self.store.connect())
        self.worker = self.run(self.store.rebuild(service)).worker()

    def decide(self):
        asked = self.worker.wants()
        self.worker.receive(self.run(self.store.read(asked, 100)), asked)
        self.worker.work()
        return self

    def commit(self):
        return self.run(self.store.commit(self.worker, self.worker.batch()))


@pytest.fixture
def copy(server):
    """Intake, having decided two unreadable commands that it has not yet committed."""
    made = []
    for body in ("one", "two"):
        server.redis.xadd(COMMANDS, {"json": body})
    with asyncio.Runner() as runner:
        yield lambda *service: made.append(Copy(server, runner, *service).decide()) or made[-1]
        for each in made:
            runner.run(each.store.disconnect())


def wrote_nothing(server):
    return not server.redis.exists("backstop:{h}:events:intake", "backstop:{h}:progress:intake")


def test_a_foreign_entry_in_the_last_stream_written_stops_the_whole_commit(server, copy):
    server.redis.xadd(LETTERS, {"json": "foreign"})
    with pytest.raises(Damaged, match="did not write"):
        copy().commit()
    assert wrote_nothing(server)


def test_a_key_of_the_wrong_type_stops_the_whole_commit(server, copy):
    server.redis.set(LETTERS, "text")
    with pytest.raises(Damaged, match="dead-letters is a key of the wrong type"):
        copy().commit()
    assert wrote_nothing(server)


def test_what_was_read_on_one_connection_is_never_committed_on_another(server, copy):
    first = copy()
    server.redis.client_kill_filter(_type="normal", skipme=True)
    for _ in range(2):
        with pytest.raises(ConnectionError):
            first.commit()
    assert wrote_nothing(server)


def test_commands_replaced_by_as_many_others_are_noticed(server, copy):
    first = copy()
    server.redis.delete(COMMANDS)
    for place in (1, 2):
        server.redis.xadd(COMMANDS, {"json": "other"}, id=f"{place}-0")
    with pytest.raises(Damaged, match="has lost the entry"):
        first.commit()


def test_the_loser_of_a_race_commits_only_what_the_winner_had_not_reached(server, copy):
    winner = copy()
    server.redis.xadd(COMMANDS, {"json": "three"})
    loser = copy()
    assert winner.commit() is None
    loser.worker.check(loser.commit())
    assert loser.commit() is None
    assert [entry_id for entry_id, _ in server.redis.xrange(LETTERS)] == [b"1-0", b"2-0", b"3-0"]


def test_a_copy_that_decided_otherwise_must_reload(copy):
    other = copy(intake_with(lambda state, received: take_in(state, received._replace(body=None))))
    assert copy().commit() is None
    with pytest.raises(Overtaken):
        other.decide().worker.batch()


def test_a_bug_in_a_rule_stops_the_service_and_skips_nothing(server, copy, tmp_path):
    def buggy(state, received):
        yield from take_in(state, received)
        assert received.number != 2

    host = Host(intake_with(buggy), read_url(server.url), Settings(house="h", data_dir=tmp_path))
    with pytest.raises(CommandFailed, match="command 2"):
        asyncio.run(host.run())
    assert wrote_nothing(server)
