"""The login of an application that reads notices in a consumer group."""

import pytest
import redis
from redis.exceptions import AuthenticationError, NoPermissionError

from tests.support.access import key, settings_of
from tests.support.written import console_on


@pytest.fixture
def acl(server, monkeypatch, capsys, tmp_path):
    console = console_on(server.url, monkeypatch, capsys)
    return lambda *flags: console("acl", tmp_path / "secrets", "--address", server.url, "--apply", "--json", *flags)


def log_in(ran, name):
    [file] = [line["file"] for line in ran.lines if line.get("consumer") == name]
    return redis.Redis.from_url(settings_of(file)["BACKSTOP_REDIS_URL"])


@pytest.mark.parametrize(("given", "own"), [("app", "notices"), ("app=Y", "notices:Y"), ("app=*", "notices:*")])
def test_it_uses_groups_on_its_own_stream_and_can_change_no_entry(server, acl, given, own):
    others = {"notices", "notices:Y", "notices:Z", "notices:*", "commands", "events:allocation"} - {own}
    for stream in (own, *others):
        server.redis.xadd(key(stream), {"json": "{}"}, "1-0")
        server.redis.xgroup_create(key(stream), "theirs", "0")
    with log_in(acl("--consumer", given), "app") as consumer:
        consumer.xgroup_create(key(own), "mine", "0")
        assert consumer.xreadgroup("mine", "one", {key(own): ">"})
        assert consumer.xclaim(key(own), "mine", "two", 0, ["1-0"]) == [(b"1-0", {b"json": b"{}"})]
        assert consumer.xack(key(own), "mine", "1-0") == 1
        refused = [
            *(f"XADD {key(stream)} * json x" for stream in (own, *others)),
            *(f"XREADGROUP GROUP theirs one STREAMS {key(stream)} >" for stream in others),
            *(f"XGROUP CREATE {key(stream)} mine 0 MKSTREAM" for stream in others),
            *(f"XRANGE {key(stream)} - +" for stream in others),
            *(
                command.format(key(own))
                for command in (
                    *("XDEL {} 1-0", "XTRIM {} MAXLEN 0", "XSETID {} 9-0", "DEL {}", "EXPIRE {} 1"),
                    *("XGROUP DESTROY {} theirs", "XGROUP SETID {} theirs $", "XGROUP DELCONSUMER {} theirs one"),
                )
            ),
        ]
        for command in refused:
            with pytest.raises(NoPermissionError):
                consumer.execute_command(*command.split())
    assert server.redis.xrange(key(own)) == [(b"1-0", {b"json": b"{}"})]


def test_it_keeps_its_stream_until_it_is_removed_alone_or_with_its_member(acl):
    ran = acl("--member", "Y", "--consumer", "bank=Y", "--consumer", "settlement")
    logins = [log_in(ran, name) for name in ("bank", "settlement")]
    changed = acl("--consumer", "bank")
    assert changed.status == 2 and "reads the notices of Y" in changed.err
    assert acl("--consumer", "bank=").status == 2
    left = acl("--remove-member", "Y", "--remove-consumer", "settlement")
    assert not [line for line in left.lines if line["member"] or line["role"] == "consumer"]
    for login in logins:
        with login, pytest.raises(AuthenticationError):
            login.ping()
