"""Numbering, dating and addressing notices.

A notice holds nothing of the command that caused it, so duplicates and refused commands leave no trace.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import sha256
from typing import Any, TypeVar

from backstop import streams
from backstop.contracts.base import Event, Notice
from backstop.service import Post, Rule, on
from backstop_notifications.state import NoticesIssued, State

E = TypeVar("E", bound=Event)
Told = tuple[type, Sequence[Rule[State, Any]]]

_ENTRY = b'{"specversion":"1.0","id":"%b","source":"backstop/notifications","type":"%b","sequence":"%d","data":%b}'


def told(event: type[E], wording: Callable[[State, E], Iterable[Notice]]) -> Told:
    """An event, and the function that puts it into notices."""

    def rule(state: State, happened: E) -> Iterator[Event | Post]:
        posts = [_post(state, place, notice) for place, notice in enumerate(wording(state, happened), state.issued + 1)]
        if posts:
            yield from posts
            yield NoticesIssued(count=len(posts), digest=digest_of(post.body for post in posts))

    return on(event, rule)


def digest_of(bodies: Iterable[bytes]) -> str:
    return sha256(b"".join(bodies)).hexdigest()


def _post(state: State, sequence: int, notice: Notice) -> Post:
    number = notice.number or f"N-{sequence:06}"
    # The wording has only just made this notice, so it is stamped in place. A copy costs as much again.
    vars(notice).update(number=number, issued_on=state.today)
    body = _ENTRY % (number.encode(), notice.type.encode(), sequence, notice.__pydantic_serializer__.to_json(notice))
    return Post([streams.NOTICES, *map(streams.notices, _recipients(state, notice))], sequence, body)


def _recipients(state: State, notice: Notice) -> list[str]:
    if notice.audience == "all":
        return sorted(state.members)
    member = getattr(notice, "member", None) if notice.audience == "member" else None
    return [] if member is None else [member]
