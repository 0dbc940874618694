"""Reading notices from a position, and telling a subscriber whose position the house no longer has."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from hashlib import sha256
from time import monotonic, sleep
from typing import Any, NamedTuple, Self

from redis.exceptions import NoPermissionError

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.base import Notice
from backstop.contracts.entry import text_of
from backstop.runtime.pages import naming_wrong_types, next_count
from backstop.runtime.records import Damaged

FIRST_PAGE = 16
BLOCK_MILLISECONDS = 500
# After a failover, the notices of the commands that survived are made again, byte for byte.
REMAKING_SECONDS = 3.0

# No position that someone chose has a second part this large.
_LEAST_MARK = 2**62


class Rewound(Damaged):
    """The house has gone back to before a notice that the subscriber has read."""

    def __init__(self, position: str, fate: str) -> None:
        super().__init__(
            f"notice {position.partition('-')[0]} {fate}: the house has gone back, or the position is another "
            "house's. Read again from the last notice that still matches your copy"
        )
        self.position = position


def bookmark(position: str, body: bytes) -> str:
    """A position that also says which notice it is. It is an entry id too, between this notice's and the next's."""
    return f"{position.partition('-')[0]}-{_LEAST_MARK + int.from_bytes(sha256(body).digest()[:7])}"


class _Position(str):
    """It remembers its notice for as long as the program holds it."""

    body: bytes

    @classmethod
    def of(cls, entry_id: bytes, body: bytes) -> Self:
        position = cls(entry_id.decode())
        position.body = body
        return position


class Delivery(NamedTuple):
    """A notice as read. Store its `bookmark` to resume after it. A stored `position` cannot show a reused number."""

    position: str
    body: bytes

    @property
    def bookmark(self) -> str:
        return bookmark(self.position, self.body)

    @property
    def notice(self) -> Notice:
        """Fields added by a later release are passed over, and a new type comes as a plain `Notice`."""
        envelope = json.loads(self.body)
        contract = catalogue.notices().get(envelope["type"], Notice)
        return contract.model_validate_json(json.dumps(envelope["data"]), extra="ignore")


class Subscription:
    """It needs only the rights of a subscriber. `attempt` makes each request."""

    def __init__(self, redis: Any, house: str, member: str | None, attempt: Callable[[Callable[[], Any]], Any]) -> None:
        self._redis, self._attempt = redis, attempt
        self._key, self._common = streams.key(house, streams.notices(member)), streams.key(house, streams.NOTICES)

    def read(self, after: str, follow: bool) -> Iterator[Delivery]:
        count, block = FIRST_PAGE, BLOCK_MILLISECONDS if follow else None
        with naming_wrong_types(self._key):
            self._check(after, follow)
            while True:
                reply = self._attempt(partial(self._redis.xread, {self._key: after}, count, block))
                # After the read, so that what it gave is known to follow from the notice last delivered.
                self._check(after, follow)
                entries = [(entry_id, text_of(fields)) for entry_id, fields in reply[0][1]] if reply else []
                if not entries and not follow:
                    return
                for entry_id, body in entries:
                    yield Delivery(after := _Position.of(entry_id, body), body)
                count = next_count(count, [len(body) for _, body in entries]) if entries else count

    def _check(self, after: str, follow: bool) -> None:
        sequence, _, mark = (after.decode() if isinstance(after, bytes) else str(after)).partition("-")
        if not sequence.isdecimal() or not int(sequence):
            return
        given = f"{sequence}-{mark}" if mark.isdecimal() and _LEAST_MARK <= int(mark) < 2 * _LEAST_MARK else None
        wanted = bookmark(after, after.body) if isinstance(after, _Position) else given
        give_up = monotonic() + REMAKING_SECONDS * follow
        while not (found := self._at(sequence) if wanted else self._reaches(sequence)):
            if monotonic() >= give_up:
                raise Rewound(f"{sequence}-0", "is not there")
            sleep(0.1)
        if wanted and bookmark(sequence, text_of(found[0][1])) != wanted:
            raise Rewound(f"{sequence}-0", "is no longer the one that was read")

    def _at(self, sequence: str) -> Any:
        return self._attempt(partial(self._redis.xrange, self._key, sequence, sequence, 1))

    def _reaches(self, sequence: str) -> Any:
        """A member's position may be the sequence of a notice that went to another."""
        found = self._attempt(partial(self._redis.xrange, self._key, sequence, "+", 1))
        try:
            return found or self._attempt(partial(self._redis.xlen, self._common)) >= int(sequence)
        except NoPermissionError:
            return False
