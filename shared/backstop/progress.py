"""Showing, on standard error, that long work is moving."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import Self, TypeVar

from backstop.failures import printable

T = TypeVar("T")

QUIET_SECONDS = 1.0
LONG_WORK = 50_000
_REDRAW_SECONDS, _LOG_SECONDS = 0.1, 2.0


class Meter:
    """Short work shows nothing. A terminal gets one line that is redrawn, and a log gets a line now and then."""

    def __init__(self, label: str, total: int) -> None:
        self.label, self.total = printable(label), total
        self._next = monotonic() + (0 if total >= LONG_WORK else QUIET_SECONDS)
        self._drawn, self._shown = False, -1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def show(self, done: int) -> None:
        if done == self._shown or monotonic() < self._next:
            return
        self._shown = done
        line, self._drawn = f"{self.label}: {done:,} of {self.total:,}", sys.stderr.isatty()
        print(f"\r{line}\x1b[K" if self._drawn else f"{line}\n", end="", file=sys.stderr, flush=True)
        self._next = monotonic() + (_REDRAW_SECONDS if self._drawn else _LOG_SECONDS)


def tracked(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    with Meter(label, total) as meter:
        for done, item in enumerate(items):
            meter.show(done)
            yield item
