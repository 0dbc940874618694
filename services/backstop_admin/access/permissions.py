"""What each kind of user may do, as Redis ACL rules. The keys come from `streams` and `topology`."""

import re
from collections.abc import Iterable

from backstop import streams
from backstop.topology import CITING, INTAKE, NOTIFICATIONS, sources_of

# With the last three, other people's clients find their way under Sentinel and in a cluster.
_CONNECT = ("ping", "select", "role", "cluster|slots", "command")
_READ_STREAMS = ("xread", "xrange", "xrevrange", "xlen")
_READ_HOUSE = (*_READ_STREAMS, "xinfo|stream", "exists", "get", "hgetall", "multi", "exec", "discard", "time", "wait")
_COMMIT = ("xadd", "eval", "eval_ro", "evalsha", "script|load", "info")
# None of these touches an entry. XGROUP's DESTROY, SETID and DELCONSUMER are left to the administrator, because a
# rule cannot name a group, and they would reach everyone's.
_USE_GROUPS = ("xgroup|create", "xreadgroup", "xack", "xpending", "xclaim", "xautoclaim")
_SEE_GROUPS = ("xinfo|groups", "xinfo|consumers")

# A rule cannot hold a space. This class leaves out every other byte that an id can have: in UTF-8, its
# second range runs from 0x80 to 0xF4. A plain `?` would let "A B" read the stream of "A-B".
_SPACE = "[^!-~\x80-\U0010ffff]"


def _allow(commands: Iterable[str]) -> list[str]:
    return [f"+{command}" for command in commands]


def _only(key: str, *commands: str) -> str:
    """A selector, so that these commands reach no other key of the user's."""
    return f"({' '.join([key, *_allow(commands)])})"


def _literal(name: str) -> str:
    return re.sub(r"[*?\[\]\\]", r"\\\g<0>", name).replace(" ", _SPACE)


def for_service(house: str, service: str) -> list[str]:
    written = [streams.events(service), streams.progress(service)]
    # The owner of a bulk command reads it from the commands stream.
    read = [streams.COMMANDS]
    if service == INTAKE:
        written.append(streams.DEAD_LETTERS)
    else:
        read += (stream(source) for source in sources_of(service) for stream in (streams.events, streams.progress))
    if service in CITING:
        read += (streams.NOTICES, streams.progress(NOTIFICATIONS))
    if service == NOTIFICATIONS:
        written += (streams.NOTICES, streams.notices("*"))
    return [
        *(f"~{streams.key(house, stream)}" for stream in written),
        *(f"%R~{streams.key(house, stream)}" for stream in read),
        f"%R~{streams.acknowledged(house)}",
        *_allow((*_CONNECT, *_READ_HOUSE, *_COMMIT)),
        _only(f"~{streams.key(house, streams.snapshot(service))}", "get", "set"),
        _only(f"~{streams.key(house, streams.health(service))}", "hgetall", "hset", "hdel"),
    ]


def for_operator(house: str) -> list[str]:
    """SCAN lets an audit or a backup find the members' streams, and EVAL_RO cuts a page by its bytes."""
    return [
        f"%R~{streams.key(house, '*')}",
        *_allow((*_CONNECT, *_READ_HOUSE, "scan", "eval_ro")),
        _only(f"%W~{streams.key(house, streams.COMMANDS)}", "xadd"),
    ]


def for_web(house: str) -> list[str]:
    """It reads the whole house, and writes nothing."""
    return [f"%R~{streams.key(house, '*')}", *_allow((*_CONNECT, *_READ_HOUSE, "eval_ro"))]


def for_subscriber(house: str, member: str | None) -> list[str]:
    """One member's notices, or the common stream."""
    return [f"%R~{_literal(streams.key(house, streams.notices(member)))}", *_allow((*_CONNECT, *_READ_STREAMS))]


def for_consumer(house: str, member: str | None) -> list[str]:
    """A subscriber that may use consumer groups, which Redis counts as writing to the stream's key."""
    stream = _literal(streams.key(house, streams.notices(member)))
    return [*for_subscriber(house, member), _only(f"~{stream}", *_USE_GROUPS, *_SEE_GROUPS)]


def for_administrator() -> list[str]:
    return ["~*", "&*", "+@all"]
