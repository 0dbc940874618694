"""Reading streams in pages that are bounded by bytes as well as by entries.

A script cuts each page, unless the writer's progress shows that all of its events are small.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.resources import files
from math import inf
from typing import Any

from redis.exceptions import NoPermissionError, ResponseError

from backstop import streams
from backstop.contracts.entry import body_of, text_of
from backstop.runtime.inbox import CutShort
from backstop.runtime.records import Damaged, Entry

PAGE = 5000
# Of text, so a packed entry counts for what it unpacks to. An entry that is larger has a page to itself.
PAGE_BYTES = 2**20

WholeEntry = tuple[bytes, Mapping[bytes, bytes]]
# As `pages.lua` gives it.
Flat = list[Any]

_SCRIPT = re.sub(r"(?m)^ +|^--.*\n", "", (files("backstop.runtime") / "pages.lua").read_text())


def request(ranges: Sequence[tuple[str, bytes, bytes]], count: int, newest_first: bool = False) -> list[Any]:
    """The command that reads a page of each key, from one id to another."""
    keys, ends = [key for key, _, _ in ranges], [end for _, *both in ranges for end in both]
    return ["EVAL_RO", _SCRIPT, len(keys), *keys, "XREVRANGE" if newest_first else "XRANGE", count, PAGE_BYTES, *ends]


@contextmanager
def naming_wrong_types(key: str | None = None) -> Iterator[None]:
    """Redis does not say which key it was. `pages.lua` ends its error with it."""
    try:
        yield
    except ResponseError as error:
        if "WRONGTYPE" not in str(error):
            raise
        named = key or str(error).partition("value: ")[2]
        raise Damaged(f"{named} is a key of the wrong type: run `backstop repair`") from None


def whole_fields(stored: bytes | list[bytes]) -> dict[bytes, bytes]:
    return dict(zip(stored[::2], stored[1::2], strict=True)) if isinstance(stored, list) else {streams.FIELD: stored}


def entries_in(page: Flat, stream: str, command_at: Callable[[bytes], bytes | None] = lambda id: None) -> list[Entry]:
    """A command with no text is left as None, for intake to report."""
    bodies = page[2::2]
    if list in map(type, bodies):
        read = body_of if stream == streams.COMMANDS else partial(text_of, command_at=command_at)
        bodies = [read(whole_fields(body)) if type(body) is list else body for body in bodies]
    entries = zip(page[1::2], bodies, strict=True)
    return CutShort(entries) if page[0] else list(entries)


def next_count(count: int, sizes: Sequence[int]) -> int:
    """For a user who may run no script, and can only judge the next page by the last."""
    return max(1, min(4 * count, PAGE, PAGE_BYTES // max(1, *sizes)))


class Pages:
    """A house's streams, over a blocking client. `attempt` makes each request."""

    def __init__(self, redis: Any, house: str, attempt: Callable[[Callable[[], Any]], Any] = lambda ask: ask()) -> None:
        self._redis, self._house, self._attempt = redis, house, attempt
        self._may_script = True

    def entries(
        self, stream: str, start: bytes = b"-", end: bytes = b"+", *, first: int = PAGE, newest_first: bool = False
    ) -> Iterator[Entry]:
        for page in self._pages(stream, start, end, first, newest_first):
            yield from entries_in(page, stream, self.command_at)

    def whole(self, stream: str, start: bytes = b"-", end: bytes = b"+", most: float = inf) -> Iterator[WholeEntry]:
        """With their fields as they are stored."""
        for page in self._pages(stream, start, end, PAGE, False, most):
            yield from zip(page[1::2], map(whole_fields, page[2::2]), strict=True)

    def command_at(self, entry_id: bytes) -> bytes | None:
        if not streams.is_entry_id(entry_id):
            return None
        return next((body for _, body in self.entries(streams.COMMANDS, entry_id, entry_id)), None)

    def _pages(
        self, stream: str, start: bytes, end: bytes, count: int, newest_first: bool, most: float = inf
    ) -> Iterator[Flat]:
        """They grow from `count` entries, for a reader that may want only the first."""
        key, guess = streams.key(self._house, stream), 1
        while most > 0 and (newest_first or start != b"(" + streams.GREATEST_ID):
            size = int(min(count, most))
            with naming_wrong_types(key):
                page = self._by_script(key, start, end, size, newest_first)
                if page is None:
                    page = self._by_count(key, start, end, min(size, guess), newest_first)
                    guess = next_count(guess, [0, *(sum(map(len, whole_fields(each).values())) for each in page[2::2])])
            yield page
            if not page[0]:
                return
            start, count, most = b"(" + page[-2], min(2 * count, PAGE), most - len(page) // 2

    def _by_script(self, key: str, start: bytes, end: bytes, count: int, newest_first: bool) -> Flat | None:
        if self._may_script:
            try:
                command = request([(key, start, end)], count, newest_first)
                page: Flat = self._attempt(lambda: self._redis.execute_command(*command))[0]
                return page
            except NoPermissionError:
                self._may_script = False
        return None

    def _by_count(self, key: str, start: bytes, end: bytes, count: int, newest_first: bool) -> Flat:
        read = self._redis.xrevrange if newest_first else self._redis.xrange
        entries = self._attempt(lambda: read(key, start, end, count))
        page: Flat = [len(entries) == count]
        for entry_id, fields in entries:
            page += entry_id, [part for field in fields.items() for part in field]
        return page
