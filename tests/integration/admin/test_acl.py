"""The users that `backstop acl` generates, on a real server."""

import json

import pytest
import redis
from redis.exceptions import AuthenticationError, NoPermissionError, ResponseError

from backstop.topology import SERVICES
from tests.support.access import MEMBERS, check_members_streams, key, refusals, settings_of
from tests.support.live import LiveHouse, Server, until
from tests.support.written import Written, console_on, example


@pytest.fixture
def console(monkeypatch, capsys):
    return console_on("unix:///no/server", monkeypatch, capsys)


@pytest.fixture
def secrets(tmp_path):
    return tmp_path / "secrets"


@pytest.fixture
def locked(console, secrets, tmp_path):
    """A server that has loaded the generated file, for two houses."""
    members = [flag for member in MEMBERS for flag in ("--member", member)]
    assert console("acl", secrets, "--house", "other").status == console("acl", secrets, *members).status == 0
    server = Server(tmp_path / "server", "--aclfile", secrets / "server" / "users.acl")
    server.users = {
        user["member"] or user["user"]: settings_of(user["file"])["BACKSTOP_REDIS_URL"]
        for user in console("acl", secrets, "--address", server.url, "--json").lines
    }
    yield server
    server.kill()


def log_in(url):
    return redis.Redis.from_url(url, single_connection_client=True)


def test_nobody_gets_in_without_a_password(locked):
    for url in (locked.url, locked.url.replace("//", "//default:x@"), locked.url.replace("//", "//test.operator:x@")):
        with pytest.raises(AuthenticationError):
            log_in(url).ping()


def test_each_user_is_denied_all_but_its_own(locked):
    for user, command in refusals():
        with log_in(locked.users[user]) as connection, pytest.raises(NoPermissionError):
            connection.execute_command(*command)
            pytest.fail(f"{user} was allowed {command}")
    assert log_in(locked.users["backstop-admin"]).dbsize() == 0


def test_a_script_gives_a_service_no_further_reach(locked):
    with pytest.raises(ResponseError, match=r"(?i)permission|can't access"):
        log_in(locked.users["test.margin"]).eval("redis.call('XADD', ARGV[1], '*', 'json', 1)", 0, key("notices"))


def test_a_members_subscriber_reads_that_members_stream_and_no_other(locked):
    check_members_streams(log_in(locked.users["backstop-admin"]), lambda member: log_in(locked.users[member]))


def test_a_crisis_runs_under_the_users_and_survives_a_restart_of_the_server(locked, console, tmp_path):
    houses = {name: LiveHouse(locked.users[f"test.{name}"], tmp_path / name) for name in SERVICES}
    expected = Written().send(example("filed-example")).streams

    def run(user, *arguments):
        ran = console(*arguments, "--redis-url", locked.users[user])
        assert ran.status == 0, ran.err
        return ran.out

    try:
        for name, house in houses.items():
            house.start(name)
        run("test.operator", "publish", "filed-example", "--timeout", 120)
        locked.kill()
        locked.start()
        run("test.operator", "publish", "date.advance", "--date", "2018-10-24", "--timeout", 120)
        with LiveHouse(locked.users["test.operator"], tmp_path).client as client:
            client.wait(SERVICES, len(expected["commands"]) + 1)
        until(lambda: console("health", "--redis-url", locked.users["test.operator"]).status == 0)
        for arguments in (["status"], ["verify", "--strict"], ["backup", tmp_path / "house.backup"]):
            run("test.operator", *arguments)
        for user, flags, stream in [("test.subscriber", [], "notices"), ("Y", ["--member", "Y"], "notices:Y")]:
            assert run(user, "notices", "--json", *flags).encode().splitlines() == [b for _, b in expected[stream]]
    finally:
        for house in houses.values():
            house.stop()
    logs = "".join(house.log(name) for name, house in houses.items())
    assert "could lose data" not in logs and "cannot be reported" not in logs
    assert not any(redis.connection.parse_url(url)["password"] in logs for url in locked.users.values())


def test_secrets_are_private_stable_and_never_printed(console, secrets):
    first = console("acl", secrets)
    users = json.loads((secrets / "users.json").read_text())["users"]
    passwords = {user["password"] for user in users}
    again = console("acl", secrets, "--member", "A", "--json")
    assert len(passwords) == len(users) == len(SERVICES) + 4
    assert json.loads((secrets / "users.json").read_text())["users"][: len(users)] == users
    public = first.out + first.err + again.out + (secrets / "server" / "users.acl").read_text()
    assert not any(password in public for password in passwords)
    assert secrets.stat().st_mode & 0o777 == 0o700
    assert {file.stat().st_mode & 0o777 for file in secrets.iterdir() if file.is_file()} == {0o600}


def test_members_are_added_and_removed_and_passwords_changed_on_a_running_server(locked, console, secrets):
    apply = ("acl", secrets, "--apply", "--redis-url", locked.users["backstop-admin"])
    assert console(*apply, "--member", "NEW", "--remove-member", "Y", "--rotate", "test.operator").status == 0
    for _ in ("as applied", "as loaded from the file"):
        for name in ("test.member-NEW", "test.operator", "other.operator"):
            assert log_in(settings_of(secrets / f"{name}.env")["BACKSTOP_REDIS_URL"]).ping()
        for name in ("Y", "test.operator"):
            with pytest.raises(AuthenticationError):
                log_in(locked.users[name]).ping()
        check_members_streams(
            log_in(locked.users["backstop-admin"]), lambda member: log_in(locked.users[member]), MEMBERS[1:]
        )
        locked.kill()
        locked.start()
    assert not (secrets / "test.member-Y.env").exists()


def test_nothing_changes_unless_the_server_lets_it_be_applied(locked, console, secrets):
    before = (secrets / "users.json").read_bytes()
    ran = console("acl", secrets, "--member", "NEW", "--apply", "--redis-url", locked.users["test.operator"])
    assert ran.status == 3 and (secrets / "users.json").read_bytes() == before


@pytest.mark.parametrize(
    "flags",
    [
        ["--member", "A\nuser x on"],
        ["--member", ""],
        ["--house", "a*"],
        ["--address", "redis://user:secret@127.0.0.1"],
        ["--address", "127.0.0.1:6379"],
        ["--rotate", "nobody"],
        ["--remove-member", "Q"],
    ],
)
def test_bad_flags_write_nothing(console, secrets, flags):
    ran = console("acl", secrets, *flags)
    assert ran.status == 2 and "secret@" not in ran.err and not secrets.exists()


def test_a_damaged_record_is_not_replaced_with_new_passwords(console, secrets):
    secrets.mkdir()
    (secrets / "users.json").write_text("{")
    assert console("acl", secrets).status == 2
    assert (secrets / "users.json").read_text() == "{"
