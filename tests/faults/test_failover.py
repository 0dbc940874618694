"""A primary lost to its replica under Sentinel, and a cluster of three nodes."""

import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from threading import Event

import pytest
from redis import RedisError
from redis.crc import key_slot

from backstop.client import Client, NoAnswer
from backstop.topology import SERVICES
from tests.faults.stage import ONE_ACT, Stage
from tests.support.hosted import Hosted
from tests.support.live import Sentinel, Server, free_port, until


@pytest.fixture
def keep():
    """Stop a server or a house when the test ends."""
    with ExitStack() as stack:

        def keep(thing):
            stack.callback(thing.kill if isinstance(thing, Server) else thing.stop)
            return thing

        yield keep


@pytest.fixture
def dead():
    """An address of our own at which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


class Pair:
    def __init__(self, folder, keep, dead):
        self.primary = keep(Server(folder / "primary", "--repl-diskless-sync-delay", 0))
        self.replica = self.new_replica(folder / "replica", self.primary, keep)
        self.sentinel = sentinel = keep(Sentinel(folder / "sentinel", "main", self.primary))
        until(lambda: [r for r in sentinel.redis.sentinel_slaves("main") if r["master-link-status"] == "ok"])
        # The first Sentinel named is down, as one may be.
        self.url = f"redis+sentinel://{dead},127.0.0.1:{sentinel.port}/main"

    @staticmethod
    def new_replica(folder, primary, keep):
        replica = keep(Server(folder, "--replicaof", "127.0.0.1", primary.port, "--repl-diskless-sync-delay", 0))
        until(lambda: replica.redis.info("replication")["master_link_status"] == "up")
        return replica

    def cut_off_replica(self):
        """It holds all that was written so far, and gets no more."""
        written = self.primary.redis.info("replication")["master_repl_offset"]
        until(lambda: self.replica.redis.info("replication")["master_repl_offset"] >= written)
        self.replica.process.send_signal(signal.SIGSTOP)
        self.primary.redis.client_kill_filter(_type="replica")

    def lose_primary(self):
        self.primary.kill()
        self.replica.process.send_signal(signal.SIGCONT)
        # Not asked of the replica, whose clients are cut off when it is promoted.
        until(lambda: self.sentinel.redis.sentinel_master("main")["port"] == self.replica.port)


def test_without_waiting_a_failover_loses_the_latest_commands_whole_and_the_house_goes_on(tmp_path, keep, dead):
    pair = Pair(tmp_path, keep, dead)
    stage = keep(Stage(pair.url, tmp_path / "house")).start()
    stage.play(ONE_ACT)
    stage.assert_undisturbed()
    replicated = stage.notices()
    pair.cut_off_replica()
    latest = stage.take(15)
    numbers = stage.client.send(latest)
    stage.assert_undisturbed()

    pair.lose_primary()
    assert stage.notices() == replicated != stage.expected["notices"]
    until(lambda: all(stage.logged(service, "Redis has gone back") for service in SERVICES))
    with Client(pair.url, stage.name) as another:
        another.send(latest)
    with pytest.raises(NoAnswer, match="lost in a failover"):
        stage.client.outcomes(numbers)
    stage.play(15)
    stage.assert_undisturbed()


def test_with_waiting_nothing_is_acknowledged_or_noticed_until_a_replica_has_it(tmp_path, keep, dead):
    pair = Pair(tmp_path, keep, dead)
    stage = keep(Stage(pair.url, tmp_path / "house", wait_for_replicas=1)).start()
    stage.play(ONE_ACT)
    stage.assert_undisturbed()
    noticed = stage.notices()
    pair.cut_off_replica()
    latest = stage.take(15)
    stage.client.send(latest)
    payment = ("payment.record", "--member", "NOBODY", "--division", "GSD", "--amount", "1")
    published = stage.console("publish", *payment, "--timeout", "1")
    assert (published.returncode, "0 of 1 replicas" in published.stderr) == (3, True)
    until(lambda: stage.logged("intake", "waiting for replicas"))
    assert (stage.client.progress("intake").position, stage.notices()) == (ONE_ACT, noticed)
    until(lambda: "0 of 1 replicas" in stage.console("health", "intake").stdout)

    pair.lose_primary()
    assert stage.notices() == noticed
    pair.new_replica(tmp_path / "new-replica", pair.replica, keep)
    stage.client.send(latest)
    stage.assert_undisturbed()


def test_a_replica_that_is_not_waited_for_is_warned_of_and_the_runbooks_switchover_loses_nothing(tmp_path, keep, dead):
    pair = Pair(tmp_path, keep, dead)
    house = Hosted(pair.url, tmp_path / "data").start("intake")
    accepted, done = [], Event()

    def send():
        with Client(pair.url, "test") as client:
            while not done.is_set():
                numbers = client.send([body := b"command %d" % len(accepted)])
                house.wake()
                client.outcomes(numbers)
                accepted.append(body)

    with closing(house), ThreadPoolExecutor() as pool:
        sending = pool.submit(send)
        try:
            until(lambda: len(accepted) > 5)
            assert "0 of its 1 replicas are waited for" in str(house.health("intake"))
            pair.primary.redis.client_pause(120_000, all=False)
            written = pair.primary.redis.info("replication")["master_repl_offset"]
            until(lambda: pair.replica.redis.info("replication")["master_repl_offset"] >= written)
            pair.primary.process.terminate()
            pair.primary.process.wait()
            before = len(accepted)
            until(lambda: sending.done() or len(accepted) > before + 5)
        finally:
            done.set()
        sending.result()
        assert set(accepted) <= {body for _, body in house.client.entries("commands")}
        assert not house.faults


def test_sentinels_that_cannot_be_reached_are_reported_without_their_password(dead):
    url = f"redis+sentinel://:inner-secret@{dead}/main?sentinel_password=outer-secret"
    with Client(url, "test") as client, pytest.raises(RedisError, match="No master found") as raised:
        client.progress("intake")
    assert "secret" not in str(raised.value)


def test_two_houses_on_a_cluster_of_three_nodes_even_when_one_is_moved(tmp_path, keep, dead):
    buses = [free_port() for _ in range(3)]
    clustered = ("--cluster-enabled", "yes", "--cluster-allow-replica-migration", "no")
    nodes = [keep(Server(tmp_path / str(bus), *clustered, "--cluster-port", bus)) for bus in buses]
    houses = {"ficc": nodes[1], "nscc": nodes[2]}
    owners = dict.fromkeys(range(16384), nodes[0]) | {key_slot(name.encode()): node for name, node in houses.items()}
    for epoch, node in enumerate(nodes, 1):
        node.redis.execute_command("CLUSTER", "SET-CONFIG-EPOCH", epoch)
        node.redis.execute_command("CLUSTER", "ADDSLOTS", *(slot for slot, owner in owners.items() if owner is node))
    for node in nodes[1:]:
        node.redis.execute_command("CLUSTER", "MEET", "127.0.0.1", nodes[0].port, buses[0])
    # Neither is told of its own node, and one is first told of a node that is down.
    urls = {"ficc": nodes[0].url, "nscc": f"redis://{dead},127.0.0.1:{nodes[0].port}"}
    stages = [keep(Stage(urls[name], tmp_path / name, name, seed)).start() for seed, name in enumerate(houses)]
    until(lambda: all(node.redis.execute_command("CLUSTER INFO")["cluster_state"] == "ok" for node in nodes))

    for stage in stages:
        stage.play(ONE_ACT)
    for stage in stages:
        stage.assert_undisturbed()
        assert houses[stage.name].redis.xlen(stage.client.key("commands")) == ONE_ACT
    assert stages[0].notices() != stages[1].notices()
    assert nodes[0].redis.dbsize() == 0

    stages[0].play(15)
    move_slot(key_slot(b"ficc"), nodes[1], nodes[0], nodes)
    for stage in stages:
        stage.play(15)
        stage.assert_undisturbed()
    assert nodes[1].redis.dbsize() == 0
    assert stages[0].console("notices", "--json").stdout.encode().splitlines() == stages[0].expected["notices"]


def move_slot(slot, source, target, nodes):
    ids = {node: node.redis.execute_command("CLUSTER", "MYID") for node in nodes}
    target.redis.execute_command("CLUSTER", "SETSLOT", slot, "IMPORTING", ids[source])
    source.redis.execute_command("CLUSTER", "SETSLOT", slot, "MIGRATING", ids[target])
    while keys := source.redis.execute_command("CLUSTER", "GETKEYSINSLOT", slot, 5):
        source.redis.migrate("127.0.0.1", target.port, keys, 0, 60_000)
    for node in (target, *nodes):
        node.redis.execute_command("CLUSTER", "SETSLOT", slot, "NODE", ids[target])
