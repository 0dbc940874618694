"""A page in its three forms: whole, as one table's CSV, and as a stream of its changes."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from time import monotonic
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from sse_starlette import EventSourceResponse
from starlette.background import BackgroundTask
from starlette.responses import Response, StreamingResponse

from backstop_web.drawing import Drawn, draw, listings
from backstop_web.house import House
from backstop_web.page import Refused
from backstop_web.pages.asking import Ask
from backstop_web.pages.trail import WHOLE_TRAIL, whole_trail
from backstop_web.site import For, Place

MOST_KEPT = 500
# How long figures that are being worked out are waited for, by a page and by a download.
PAGE_WAITS, DOWNLOAD_WAITS = 0.2, 120.0
SESSION_CHECK_SECONDS, SEND_SECONDS = 1.0, 30.0

T = TypeVar("T")


class Answering:
    """A page is drawn once for each version of the house, however many people are looking at it."""

    def __init__(self, house: House) -> None:
        self._house = house
        self._kept: dict[object, tuple[int, Drawn]] = {}
        self._turns = {searches: CapacityLimiter(1) for searches in (False, True)}
        self._exports = CapacityLimiter(1)
        # Live updates queue one at a time, so that someone who has just clicked does not wait behind all of them.
        self._updates = {searches: asyncio.Lock() for searches in (False, True)}

    async def page(self, place: Place, ask: Ask, patience: float = PAGE_WAITS) -> Drawn:
        give_up = monotonic() + patience
        while True:
            version, drawn = self._house.version, await self._drawn(place, ask)
            if not drawn.pending or not await self._house.changed_since(version, give_up - monotonic()):
                return drawn
            if monotonic() > give_up:
                return drawn

    async def download(self, place: Place, ask: Ask, name: str) -> Response:
        if place.searches and name == WHOLE_TRAIL:
            file = await to_thread.run_sync(whole_trail, ask, limiter=self._exports)
            chunks = iter(partial(file.read, 1 << 16), b"")
            return StreamingResponse(chunks, 200, self._saved_as(name), "text/csv", BackgroundTask(file.close))
        if (await self.page(place, ask, DOWNLOAD_WAITS)).pending:
            raise Refused(503, "Not ready yet", "The figures are still being worked out. Try again in a moment.")
        page = await self._reading(place, partial(place.build, ask))
        for listing in listings(page, ask.query):
            if listing.name == name:
                content = await to_thread.run_sync(listing.as_csv, limiter=self._exports)
                return Response(content, 200, self._saved_as(name), "text/csv")
        raise Refused(404, "No such table", "The page has no table of that name.")

    async def live(self, place: Place, ask: Ask, seen: str, lasts: Callable[[], bool]) -> Response:
        """Nothing is sent unless this viewer's own page has changed, so not even the timing tells of others."""
        await self._drawn(place, ask)

        async def updates(seen: str) -> AsyncIterator[dict[str, str]]:
            version = -1
            while lasts():
                if await self._house.changed_since(version, SESSION_CHECK_SECONDS):
                    try:
                        async with self._updates[place.searches]:
                            version, drawn = self._house.version, await self._drawn(place, ask)
                    except Refused:
                        break
                    if drawn.digest != seen and lasts():
                        seen = drawn.digest
                        yield {"event": "page", "id": seen, "data": drawn.html}
            yield {"event": "end", "data": "reload"}

        return EventSourceResponse(updates(seen), send_timeout=SEND_SECONDS)

    async def _drawn(self, place: Place, ask: Ask) -> Drawn:
        key = place.path, ask.subject, ask.rights, tuple(ask.query.items())
        version_now = partial(self._house.version_for, ask.subject if place.audience is For.THE_MEMBER else None)

        def current() -> Drawn | None:
            version, drawn = self._kept.get(key, (None, None))
            return drawn if version == version_now() else None

        def drawn_now() -> tuple[int, Drawn]:
            # Someone ahead in the queue may have asked for the same.
            return version_now(), current() or draw(place.build(ask), ask)

        if drawn := current():
            return drawn
        found = await self._reading(place, drawn_now)
        self._kept.pop(key, None)
        self._kept[key] = found
        if len(self._kept) > MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return found[1]

    async def _reading(self, place: Place, work: Callable[[], T]) -> T:
        lock: AbstractContextManager[object] = nullcontext() if place.searches else self._house.lock

        def locked() -> T:
            with lock:
                return work()

        return await to_thread.run_sync(locked, limiter=self._turns[place.searches])

    def _saved_as(self, name: str) -> dict[str, str]:
        stem = name.encode("ascii", "ignore").decode().replace("_", "-") + "-out-of-date" * bool(self._house.warning)
        return {"Content-Disposition": f'attachment; filename="{stem}.csv"'}
