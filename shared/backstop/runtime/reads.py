"""How a service reads its inputs: in pages bounded by bytes, and with the bulk commands that it owns."""

from collections.abc import Mapping
from typing import Any

from backstop import streams
from backstop.contracts.entry import Referring, text_of
from backstop.runtime import pages
from backstop.runtime.inbox import CutShort
from backstop.runtime.pages import entries_in, naming_wrong_types, whole_fields
from backstop.runtime.progress import SMALL_EVENT
from backstop.runtime.records import Entry, command_of, read_record
from backstop.runtime.worker import Reply, progress_in
from backstop.topology import INTAKE, SERVICES

# After a read of this many entries, a second request is cheaper than passing the next lot through a script.
BUSY_ENTRIES = 64

_INTAKE, _ONE_FIELD = streams.events(INTAKE), [streams.FIELD]
_PROGRESS_OF = {streams.events(service): streams.progress(service) for service in SERVICES}


def _events_read(reply: Any, **_: object) -> list[Entry]:
    """redis-py's own parser builds a dictionary for every entry."""
    return [(id, fields[1] if fields[:-1] == _ONE_FIELD else text_of(whole_fields(fields))) for id, fields in reply]


class Reads:
    def __init__(self, redis: Any, prefix: str) -> None:
        self._redis, self._prefix = redis, prefix
        self._redis.set_response_callback("XRANGE", _events_read)
        self._is_busy = False

    async def after(self, last: Mapping[str, bytes], count: int, owner: str | None) -> Reply:
        """Each source's events are consistent with its progress. Those that refer to a command come with it."""
        reply = await self._small_events(last, count) if self._is_busy else None
        reply = reply or await self._pages_after(last, count)
        self._is_busy = _INTAKE in reply and sum(map(len, reply.values())) >= BUSY_ENTRIES
        if owner and _INTAKE in reply:
            reply[_INTAKE] = await self._with_commands(reply[_INTAKE], owner)
        return reply

    async def page(self, stream: str, start: bytes, end: bytes, count: int) -> list[Entry]:
        return (await self._pages({stream: (start, end)}, count))[stream]

    async def _pages_after(self, last: Mapping[str, bytes], count: int) -> dict[str, list[Entry]]:
        return await self._pages({name: (b"(" + entry_id, b"+") for name, entry_id in last.items()}, count)

    async def _pages(self, ranges: Mapping[str, tuple[bytes, bytes]], count: int) -> dict[str, list[Entry]]:
        request = pages.request([(self._prefix + name, *ends) for name, ends in ranges.items()], count)
        with naming_wrong_types():
            found = await self._redis.execute_command(*request)
        return {name: entries_in(page, name) for name, page in zip(ranges, found, strict=True)}

    async def _small_events(self, last: Mapping[str, bytes], count: int) -> dict[str, list[Entry]] | None:
        """The progress first, and then the events up to it by a plain read. None unless it vouches for their size."""
        reply = await self._pages_after({name: id for name, id in last.items() if name not in _PROGRESS_OF}, count)
        sources = {name: progress_in(reply, _PROGRESS_OF[name]) for name in last if name in _PROGRESS_OF}
        if not all(progress.has_only_small_events_after(last[name]) for name, progress in sources.items()):
            return None
        count = max(1, min(count, pages.PAGE_BYTES // SMALL_EVENT))
        for name, progress in sources.items():
            reply[name] = []
            if progress.head.id != last[name]:
                with naming_wrong_types(self._prefix + name):
                    entries = await self._redis.xrange(self._prefix + name, b"(" + last[name], progress.head.id, count)
                reply[name] = CutShort(entries) if len(entries) == count else entries
        return reply

    async def _with_commands(self, entries: list[Entry], owner: str) -> list[Entry]:
        room = pages.PAGE_BYTES
        for place, (entry_id, body) in enumerate(entries):
            if type(body) is not Referring or not streams.is_entry_id(body.entry):
                continue
            if (subject := read_record(_INTAKE, (entry_id, body)).subject) and command_of(subject).owner == owner:
                if room <= 0:
                    return CutShort(entries[:place])
                for _, sent in await self.page(streams.COMMANDS, body.entry, body.entry, 1):
                    entries[place], room = (entry_id, body.holding(sent)), room - len(sent or b"")
        return entries
