"""What the generated users of the house `test` must be refused, on whichever server."""

from pathlib import Path

import pytest
from redis.exceptions import NoPermissionError

from backstop.topology import SERVICES

# Each id would be matched by a careless pattern for another.
MEMBERS = ["Y", "y", "Y:2", "*", "?", "[A-Z]", "\\Y", "A B", "A-B", "A_B", "A  B", "AéB", "A   B", "A株B", "A    B"]
MEMBERS += ["A😀B", "Crédit à Paris", "(a) \"b\" 'c' +@all", "{test}", "../x", "株" * 64]

_OWN = {"intake": ["dead-letters"], "notifications": ["notices", "notices:Y"]}
_STREAMS = ["commands", "notices", "notices:Y", "dead-letters"]
_STREAMS += [f"{kind}:{service}" for kind in ("events", "progress") for service in SERVICES]


def key(name, house="test"):
    return f"backstop:{{{house}}}:{name}"


def settings_of(file):
    return dict(line.split("=", 1) for line in Path(file).read_text().splitlines())


def refusals():
    """A user, and a command that it may not run."""
    writes = {f"test.{s}": [f"events:{s}", f"progress:{s}", *_OWN.get(s, [])] for s in SERVICES}
    writes |= {"test.operator": ["commands"], "test.subscriber": [], "test.web": [], "Y": []}
    for user, own in writes.items():
        for stream in _STREAMS:
            if stream not in own:
                yield user, ("XADD", key(stream), "*", "json", "{}")
        for stream in own:
            yield user, ("XADD", key(stream, "other"), "*", "json", "{}")
            for command, *arguments in (["DEL"], ["XDEL", "1-0"], ["XTRIM", "MAXLEN", 0], ["SET", ""], ["EXPIRE", 1]):
                yield user, (command, key(stream), *arguments)
        for service in SERVICES:
            if user != f"test.{service}":
                yield user, ("SET", key(f"snapshot:{service}"), "")
                yield user, ("HSET", key(f"health:{service}"), "copy", "")
        yield user, ("XLEN", key("notices", "other"))
        for command in (["FLUSHALL"], ["CONFIG", "GET", "*"], ["CONFIG", "SET", "appendonly", "no"], ["ACL", "LIST"]):
            yield user, command
    for user in ("test.operator", "test.subscriber", "test.web", "Y"):
        yield user, ("EVAL", "return 1", 0)
    for user, own in [("test.subscriber", "notices"), ("Y", "notices:Y")]:
        yield user, ("SCAN", 0)
        yield from ((user, ("XRANGE", key(stream), "-", "+")) for stream in _STREAMS if stream != own)
    yield "test.margin", ("XLEN", key("events:allocation"))


def check_members_streams(admin, log_in, members=MEMBERS):
    for member in MEMBERS:
        admin.xadd(key(f"notices:{member}"), {"json": member})
    for member in members:
        with log_in(member) as subscriber:
            assert subscriber.xrange(key(f"notices:{member}"))[0][1] == {b"json": member.encode()}
            for other in set(MEMBERS) - {member}:
                with pytest.raises(NoPermissionError):
                    subscriber.xread({key(f"notices:{other}"): 0})
