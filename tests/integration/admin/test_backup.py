"""`backstop backup` and `restore`."""

import gzip
import json
from hashlib import sha256

import pytest

from backstop.client import Client
from backstop.failures import Failure, Unusable
from backstop_admin.audit import cut as cuts
from backstop_admin.audit.verification import Verification
from backstop_admin.backups import loading
from backstop_admin.backups.file import Backup, write_backup
from tests.support.live import Server, free_port, until
from tests.support.written import Written, console_on, example


@pytest.fixture
def console(server, monkeypatch, capsys):
    return console_on(server.url, monkeypatch, capsys)


@pytest.fixture
def house(server):
    return Written().send(example("filed-example")).load(server.redis)


@pytest.fixture
def backup(house, console, tmp_path):
    assert console("backup", tmp_path / "house.backup").status == 0
    return tmp_path / "house.backup"


def contents(redis, house):
    prefix = f"backstop:{{{house}}}:".encode()
    return {key.removeprefix(prefix): redis.xrange(key) for key in redis.keys(prefix + b"*")}


def sealed(lines):
    text = b"".join(lines)
    return gzip.compress(text + json.dumps({"sha256": sha256(text).hexdigest()}).encode() + b"\n")


def test_a_house_comes_back_byte_for_byte_under_another_name(house, server, console, tmp_path):
    server.redis.xadd("backstop:{test}:commands", {b"\xff": b"\x00\xed\xa0\x80\n", "json": "é😀".encode() + b"\x80"})
    file = tmp_path / "house.backup"
    assert console("backup", file, "--json").lines[0]["commands"] == len(example("filed-example")) + 1
    assert console("restore", file, "--house", "copy", "--json").lines[0]["from_house"] == "test"
    assert contents(server.redis, "copy") == contents(server.redis, "test")
    assert {server.redis.ttl(key) for key in server.redis.scan_iter()} == {-1}
    assert console("verify", "--house", "copy").status == 0
    assert console("verify", file, "--redis-url", "unix:///no/server").status == 0


def test_a_restored_house_survives_a_crash_of_the_server(backup, server, console):
    console("restore", backup, "--house", "copy")
    server.kill()
    server.start()
    assert contents(server.redis, "copy") == contents(server.redis, "test")


def test_any_node_of_a_cluster_leads_to_the_house(backup, server, console, tmp_path):
    buses = [free_port(), free_port()]
    nodes = [Server(tmp_path / str(bus), "--cluster-enabled", "yes", "--cluster-port", bus) for bus in buses]
    try:
        nodes[0].redis.execute_command("CLUSTER", "ADDSLOTSRANGE", 0, 16383)
        nodes[1].redis.execute_command("CLUSTER", "MEET", "127.0.0.1", nodes[0].port, buses[0])
        until(lambda: all(node.redis.execute_command("CLUSTER INFO")["cluster_state"] == "ok" for node in nodes))
        for arguments in (["restore", backup], ["verify"], ["backup", tmp_path / "again.backup"]):
            assert console(*arguments, "--redis-url", nodes[1].url).status == 0
        assert contents(nodes[0].redis, "test") == contents(server.redis, "test")
        assert (tmp_path / "again.backup").read_bytes() == backup.read_bytes()
    finally:
        for node in nodes:
            node.kill()


def test_a_backup_is_private_and_is_not_replaced_by_accident(backup, console):
    assert backup.stat().st_mode & 0o777 == 0o600
    assert console("backup", backup).status == 2
    assert console("backup", backup, "--overwrite").status == 0


def test_a_backup_that_fails_half_way_leaves_the_old_file(backup, house):
    before, cut = backup.read_bytes(), house.cut()

    def failing(stream):
        yield from house.cut().entries(stream)
        raise OSError(28, "No space left on device")

    cut.entries = failing
    with pytest.raises(Unusable, match="No space left"):
        write_backup(cut, backup)
    assert backup.read_bytes() == before
    assert not list(backup.parent.glob(".*"))


def test_an_empty_house_or_a_bad_place_writes_nothing(house, console, tmp_path):
    assert console("backup", tmp_path / "new", "--house", "other").status == 1
    assert console("backup", tmp_path / "missing" / "new").status == 2
    assert console("backup", tmp_path).status == 2
    assert not (tmp_path / "new").exists()


def test_a_cut_is_consistent_while_the_house_moves_on(server, monkeypatch):
    """The first notices go out between the listing of the members' streams and the cut, and more after it."""
    bodies, scan, house = example("filed-example"), cuts.members_streams, Written()
    house.send(bodies[:5]).load(server.redis)

    def move_on(to):
        server.redis.flushall()
        house.send(bodies[len(house.streams["commands"]) : to]).load(server.redis)

    def listing(client):
        found = scan(client)
        move_on(16)
        return found

    monkeypatch.setattr(cuts, "members_streams", listing)
    with Client(server.url, "test") as client:
        cut = cuts.take_cut(client)
        move_on(None)
        Verification(cut, strict=True).run()
    assert cut.lengths["commands"] == 16 and cut.lengths["notices:Y"] < len(house.streams["notices:Y"])


@pytest.mark.parametrize("stream", ["commands", "notices:Q", "progress:margin"])
def test_restore_refuses_a_house_that_is_not_empty(backup, server, console, stream):
    server.redis.xadd(f"backstop:{{copy}}:{stream}", {"json": "{}"})
    ran = console("restore", backup, "--house", "copy")
    assert ran.status == 1 and "not empty" in ran.err
    assert list(contents(server.redis, "copy")) == [stream.encode()]


def test_a_command_that_arrives_during_a_restore_is_kept_and_nothing_is_loaded(backup, server, monkeypatch):
    load = loading._load

    def interrupted(*arguments):
        load(*arguments)
        server.redis.xadd("backstop:{copy}:commands", {"json": "{}"})

    monkeypatch.setattr(loading, "_load", interrupted)
    with Client(server.url, "copy") as client, pytest.raises(Failure, match="not empty"):
        loading.restore_house(client, Backup(backup))
    assert [len(entries) for entries in contents(server.redis, "copy").values()] == [1]


def test_a_server_that_runs_out_of_memory_is_left_empty(backup, server, console, monkeypatch):
    monkeypatch.setattr(loading, "BATCH_BYTES", 1000)
    server.redis.config_set("maxmemory", server.redis.info("memory")["used_memory"] + 150_000)
    ran = console("restore", backup, "--house", "copy")
    assert ran.status == 3 and "memory" in ran.err
    assert contents(server.redis, "copy") == {}


def test_a_damaged_file_loads_nothing(backup, server, console):
    whole = backup.read_bytes()
    text = gzip.decompress(whole)
    header, first, second, *rest, _ = text.splitlines(keepends=True)
    for content, cause in [
        (b"", "not a backup"),
        (text, "not a backup"),
        (gzip.compress(b"member,amount\n"), "not a backup"),
        (whole[: len(whole) // 2], "damaged"),
        (whole[:500] + bytes([whole[500] ^ 1]) + whole[501:], "damaged"),
        (gzip.compress(text.replace(b"125822368.42", b"125822368.43")), "checksum"),
        (gzip.compress(b"".join([header, first, second, *rest])), "checksum"),
        (gzip.compress(text + first), "checksum"),
        (sealed([header.replace(b'"version":1', b'"version":2'), first]), "upgrade"),
        (sealed([header, first.replace(b"commands", b"snapshot:intake", 1)]), "line 2"),
        (sealed([header, second, first]), "line 3"),
    ]:
        backup.write_bytes(content)
        ran = console("restore", backup, "--house", "copy")
        assert ran.status == 2 and cause in ran.err
        assert contents(server.redis, "copy") == {}
    assert console("restore", backup.with_name("missing")).status == 2
