"""The audit trail: each entry of the commands stream, with what became of it.

It is read a page at a time from either end, and waits for no service. An entry that a filter rules out costs one
look at its bytes, and the services' events are read only for those that are left.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from itertools import count, islice
from typing import Any, NamedTuple

from pydantic_core import from_json

from backstop import streams
from backstop.client import Client
from backstop.contracts.commands.controls import ApproveCommand, DeclineCommand, covers
from backstop.contracts.entry import Signed
from backstop.contracts.limits import beyond_limits
from backstop.progress import Meter
from backstop.runtime.records import Entry
from backstop.topology import INTAKE
from backstop_views.controls.fates import Fate, Fates
from backstop_views.controls.words import in_brief, names_member

# Clocks that are kept in time differ by far less, and a command is signed as it is sent.
LARGE_GAP = timedelta(minutes=5)
PAGE = 1000

_EPOCH = datetime.fromtimestamp(0, UTC)
_DECISIONS = (ApproveCommand.type, DeclineCommand.type)


@dataclass(frozen=True)
class Wanted:
    """All that is given must hold. `type` may have a `*`. The days are business dates, and the times the server's."""

    person: str | None = None
    member: str | None = None
    type: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    since: datetime | None = None
    until: datetime | None = None
    before: int | None = None
    after: int = 0


class Line(NamedTuple):
    """`received` is by the server's clock and `sent` by the sender's. Only a `signed` source and time are proven."""

    number: int
    business_date: date | None
    received: datetime | None
    sent: datetime | None
    gap_seconds: int | None
    large_gap: bool
    source: str | None
    signed: bool
    via: str | None
    id: str | None
    type: str | None
    details: str
    outcome: str
    decided_by: str | None
    decided_at: int | None
    reason: str | None

    @property
    def is_final(self) -> bool:
        return self.outcome not in ("pending", "waiting")


class _Sent(NamedTuple):
    number: int
    received: datetime | None
    has_signature: bool
    envelope: dict[str, Any]

    def text(self, name: str) -> str | None:
        return value[:256] if isinstance(value := self.envelope.get(name), str) else None


class Trail:
    def __init__(self, client: Client, wanted: Wanted | None = None) -> None:
        self.client, self.wanted = client, wanted or Wanted()
        commands = client.key(streams.COMMANDS)
        with client.redis.pipeline(transaction=True) as step:
            self.length, last = step.xlen(commands).xrevrange(commands, count=1).execute()
        self._last_id: bytes = last[0][0] if last else b"0-0"
        self._fates = Fates(client)

    def lines(self, newest_first: bool = False) -> Iterator[Line]:
        candidates, size = self._candidates(newest_first), 128
        while page := list(islice(candidates, size)):
            fates, size = self._fates.of(sorted(sent.number for sent in page)), PAGE
            for sent in page:
                if self._concerns(sent, fates[sent.number]):
                    yield self._line(sent, fates[sent.number])

    def latest(self, most: int) -> list[Line]:
        """In order. For the page before it, ask again with `before` as its first number."""
        return list(islice(self.lines(newest_first=True), most))[::-1]

    def _candidates(self, newest_first: bool) -> Iterator[_Sent]:
        wanted, numbers = self.wanted, self._numbers
        needles = [text.encode(errors="replace") for text in (wanted.person, wanted.member) if text]
        needles = [b'"%b"' % text for text in needles] + (wanted.type or "").encode(errors="replace").split(b"*")
        needles = [needle for needle in needles if needle]
        # A command that was held and its decision each stand for the other, and so cannot be judged by their bytes.
        paired = self._fates.paired() if needles else set()
        with Meter("Commands searched", self.length) as meter:
            for done, (number, (entry_id, body)) in enumerate(self._entries(newest_first) if numbers else ()):
                if number < numbers.start if newest_first else number >= numbers.stop:
                    return
                if done and not done % 50_000:
                    meter.show(done)
                text = body or b""
                # JSON may spell any character with a backslash.
                if number in numbers and (all(map(text.__contains__, needles)) or b"\\" in text or number in paired):
                    received = _time_of(entry_id)
                    if self._is_in_time(received):
                        yield _Sent(number, received, isinstance(body, Signed), _envelope(text))

    def _entries(self, newest_first: bool) -> Iterator[tuple[int, Entry]]:
        if newest_first:
            entries = self.client.newest_first(streams.COMMANDS, self._last_id, page=128)
            return zip(range(self.length, self._numbers.start - 1, -1), entries, strict=False)
        return zip(count(1), self.client.entries(streams.COMMANDS, end=self._last_id))

    @cached_property
    def _numbers(self) -> range:
        """The business date never goes back, so days are a range of numbers."""
        wanted, dated = self.wanted, range(1, min(self._fates.position(INTAKE), self.length) + 1)
        start, stop = 1, min(self.length + 1, wanted.before or self.length + 1)
        if wanted.first_day or wanted.last_day:
            start += bisect_left(dated, wanted.first_day or date.min + timedelta(1), key=self._fates.day_of)
            last_day = wanted.last_day or date.max
            stop = min(stop, 1 + bisect_left(dated, True, key=lambda number: self._fates.day_of(number) > last_day))
        return range(max(start, wanted.after + 1), stop)

    def _is_in_time(self, received: datetime | None) -> bool:
        since, until = self.wanted.since, self.wanted.until
        if received is None:
            return not (since or until)
        return (since is None or since <= received) and (until is None or received < until)

    def _concerns(self, sent: _Sent, fate: Fate) -> bool:
        wanted = self.wanted
        if wanted.person and wanted.person not in (sent.text("source"), fate.decided_by):
            return False
        about: Sequence[tuple[str, Any]] = [(sent.text("type") or "", sent.envelope.get("data"))]
        if fate.decides:
            about = [*about, (fate.decides.command_type, fate.decides.data)]
        if wanted.type and not any(covers(wanted.type, kind) for kind, _ in about):
            return False
        return not wanted.member or any(names_member(kind, data, wanted.member) for kind, data in about)

    def _line(self, sent: _Sent, fate: Fate) -> Line:
        kind, claimed = sent.text("type"), _claimed_time(sent.text("time"))
        gap = sent.received - claimed if sent.received and claimed else None
        details = in_brief(kind or "", sent.envelope.get("data"))
        if (request := fate.decides) and kind in _DECISIONS:
            given = sent.envelope["data"].get("reason")
            details = f"command {request.number}, {request.command_type} from {request.source}"
            details += f"; reason {given}" if given else ""
        return Line(
            sent.number,
            fate.day,
            sent.received,
            claimed,
            None if gap is None else round(gap.total_seconds()),
            gap is not None and abs(gap) > LARGE_GAP,
            sent.text("source"),
            sent.has_signature and fate.checked,
            sent.text("via"),
            sent.text("id"),
            kind,
            details,
            fate.outcome,
            fate.decided_by,
            fate.decided_at,
            fate.reason,
        )


def _envelope(body: bytes) -> dict[str, Any]:
    try:
        found = None if beyond_limits(body) else from_json(body)
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def _time_of(entry_id: bytes) -> datetime | None:
    try:
        return _EPOCH + timedelta(milliseconds=int(entry_id.partition(b"-")[0]))
    except OverflowError:
        return None


def _claimed_time(text: str | None) -> datetime | None:
    """RFC 3339, as CloudEvents has it. A time with no offset says nothing that can be compared."""
    try:
        claimed = datetime.fromisoformat((text or "").upper())
        return claimed.astimezone(UTC) if claimed.tzinfo else None
    except (ValueError, OverflowError):
        return None
