"""Reading a house's streams, and waiting for its services. It is the part of the client that writes nothing."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import inf
from time import monotonic, sleep
from types import TracebackType
from typing import Any, Self, TypeVar

from redis import RedisError

from backstop import streams
from backstop.contracts.events.controls import ControlsSet
from backstop.runtime.address import read_url
from backstop.runtime.connection import back_off, connect, is_away
from backstop.runtime.pages import PAGE, Pages, naming_wrong_types
from backstop.runtime.progress import Progress
from backstop.runtime.records import Entry, Record, read_record
from backstop.runtime.signing import latest_controls
from backstop.runtime.store import progress_of
from backstop.subscribing import Delivery, Subscription
from backstop.topology import INTAKE

T = TypeVar("T")


class NoAnswer(Exception):
    """A service made no progress in time. Commands already sent are kept, and take effect when it runs."""


class Reader:
    def __init__(self, url: str, house: str, timeout: float) -> None:
        self.house, self.timeout = house, timeout
        self._address = read_url(url)
        self.redis: Any = connect(self._address, timeout + 1)
        self._reached = False
        # The further seconds for which a service may show no progress, on the last command that was sent.
        self._allowance = 0.0
        self.pages = Pages(self.redis, house, self._patiently)
        self.while_waiting: Callable[[], None] = lambda: None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.redis.close()

    def key(self, name: str) -> str:
        return streams.key(self.house, name)

    def _patiently(self, attempt: Callable[[], T], seconds: float | None = None) -> T:
        give_up, pauses = monotonic() + (self.timeout if seconds is None else seconds), back_off()
        while True:
            try:
                result = attempt()
            except RedisError as error:
                if not self._reached or not is_away(error) or monotonic() > give_up:
                    raise
                self.while_waiting()
                sleep(next(pauses))
            else:
                self._reached = True
                return result

    def controls(self) -> ControlsSet | None:
        """The realm and the operators, as far as intake has got. None if the house has no controls."""
        stream = streams.events(INTAKE)
        newest_first = (read_record(stream, entry) for entry in self.newest_first(stream, page=1))
        return latest_controls(newest_first, lambda number: self.records(INTAKE, range(number, number + 1)))

    def progress(self, service: str) -> Progress:
        key = self.key(streams.progress(service))
        with naming_wrong_types(key):
            return progress_of(self._patiently(lambda: self.redis.xrevrange(key, count=1)))

    def wait(self, services: Iterable[str], number: int, timeout: float | None = None) -> None:
        """Return once each service has finished this command."""
        patience = self.timeout + self._allowance if timeout is None else timeout
        for service in services:
            progress, moved = self.progress(service), monotonic()
            while progress.position < number:
                self.while_waiting()
                if monotonic() - moved > patience:
                    raise NoAnswer(
                        f"{service} has finished {progress.position} of {number} commands and has not moved in "
                        f"{patience:g} seconds. What was sent is kept, and takes effect when the services run"
                    )
                after = {self.key(streams.progress(service)): f"{progress.commits}-0"}
                reply = self._patiently(partial(self.redis.xread, after, block=250))
                # A failover may have taken the progress back to before the id waited on.
                latest = progress_of(reply[0][1]) if reply else self.progress(service)
                if latest != progress:
                    progress, moved = latest, monotonic()

    def entries(self, stream: str, start: bytes = b"-", end: bytes = b"+") -> Iterator[Entry]:
        return self.pages.entries(stream, start, end)

    def newest_first(self, stream: str, end: bytes = b"+", page: int = PAGE) -> Iterator[Entry]:
        """Pages grow from this size, for a reader that may want only the last entry."""
        return self.pages.entries(stream, end, b"-", first=page, newest_first=True)

    def records(self, service: str, numbers: range) -> Iterator[Record]:
        """A service's events for these commands."""
        stream = streams.events(service)
        for entry in self.entries(stream, b"%d" % numbers[0], b"%d" % numbers[-1]):
            yield read_record(stream, entry)

    def notices(self, member: str | None = None, *, after: str = "0-0", follow: bool = False) -> Iterator[Delivery]:
        """Every notice, or one member's, in order. With `follow`, wait for more without end.

        `after` is a delivery's `position` or `bookmark`. `Rewound` is raised if that notice is no longer there.
        """
        patience = inf if follow else None
        return Subscription(self.redis, self.house, member, lambda ask: self._patiently(ask, patience)).read(
            after, follow
        )
