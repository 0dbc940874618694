"""A house as it stood at one instant.

Every stream but a progress stream only grows. So their lengths, read in one atomic step with the progress,
fix a cut that can then be read at leisure while the house goes on.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from backstop import streams
from backstop.client import Client
from backstop.contracts.entry import body_of, text_of
from backstop.runtime.pages import PAGE as PAGE
from backstop.runtime.pages import WholeEntry as WholeEntry
from backstop.runtime.records import Damaged, Entry
from backstop.streams import in_order as in_order
from backstop.topology import SERVICES

_PROGRESS = tuple(map(streams.progress, SERVICES))
_GROWING = (streams.COMMANDS, *map(streams.events, SERVICES), streams.NOTICES, streams.DEAD_LETTERS)

FIXED_STREAMS = (*_GROWING, *_PROGRESS)


@dataclass
class Cut:
    """`lengths` names each stream that has entries, `entries` reads a stream from its start, and `seek` from an id."""

    house: str
    lengths: Mapping[str, int]
    entries: Callable[[str], Iterator[WholeEntry]]
    snapshots: Mapping[str, bytes | None] = field(default_factory=dict)
    seek: Callable[[str, bytes], Sequence[WholeEntry]] | None = None

    @classmethod
    def holding(cls, house: str, held: Mapping[str, Sequence[WholeEntry]]) -> "Cut":
        lengths = {stream: len(entries) for stream, entries in held.items() if entries}

        def seek(stream: str, entry_id: bytes) -> Sequence[WholeEntry]:
            entries = held.get(stream, ())
            at = bisect_left(entries, in_order(entry_id), key=lambda entry: in_order(entry[0]))
            return entries[at : at + 1]

        return cls(house, lengths, lambda stream: iter(held.get(stream, ())), seek=seek)

    def fields_at(self, stream: str, entry_id: bytes) -> Mapping[bytes, bytes]:
        """Those of one entry, or none if it is not there."""
        entries = self.seek(stream, entry_id) if self.seek else self.entries(stream)
        return next((fields for found, fields in entries if found == entry_id), {})

    def text(self, fields: Mapping[bytes, bytes]) -> bytes:
        """Of an entry that a service wrote."""
        return text_of(fields, self._command_at)

    def texts(self, stream: str) -> Iterator[Entry]:
        return ((entry_id, self.text(fields)) for entry_id, fields in self.entries(stream))

    def _command_at(self, entry_id: bytes) -> bytes | None:
        return body_of(self.fields_at(streams.COMMANDS, entry_id)) if streams.is_entry_id(entry_id) else None


def is_members_stream(stream: str) -> bool:
    return stream.startswith(streams.notices(""))


def members_streams(client: Client) -> list[str]:
    prefix = client.key("")
    client.redis.exists(client.key(streams.COMMANDS))  # In a cluster, only a key leads to the house's node.
    keys = client.redis.scan_iter(match=client.key(streams.notices("*")), count=10_000)
    return sorted({key.decode(errors="backslashreplace").removeprefix(prefix) for key in keys})


def take_cut(client: Client) -> Cut:
    """Taken again if a member got its first notice meanwhile, since keys cannot be listed in the same step."""
    members = members_streams(client)
    while True:
        cut = _cut_of(client, [*_GROWING, *members])
        known, members = members, members_streams(client)
        if members == known:
            return cut


def _cut_of(client: Client, growing: Sequence[str]) -> Cut:
    snapshots = [streams.snapshot(service) for service in SERVICES]
    with client.redis.pipeline(transaction=True) as step:
        for stream in growing:
            step.xlen(client.key(stream))
        for stream in _PROGRESS:
            step.xrange(client.key(stream))
        for name in snapshots:
            step.get(client.key(name))
        replies = dict(zip((*growing, *_PROGRESS, *snapshots), step.execute(raise_on_error=False), strict=True))
    for name, reply in replies.items():
        if isinstance(reply, Exception):
            raise Damaged(f"{name} cannot be read: {reply}" + ": run `backstop repair`" * ("WRONGTYPE" in str(reply)))
    progress = Cut.holding(client.house, {stream: replies[stream] for stream in _PROGRESS})
    lengths = {stream: replies[stream] for stream in growing if replies[stream]}
    first_entries = partial(_first_entries, client, lengths)
    return Cut(
        client.house,
        {**lengths, **progress.lengths},
        lambda stream: progress.entries(stream) if stream in _PROGRESS else first_entries(stream),
        {service: replies[streams.snapshot(service)] for service in SERVICES},
        lambda stream, entry_id: client.redis.xrange(client.key(stream), entry_id, entry_id),
    )


def _first_entries(client: Client, lengths: Mapping[str, int], stream: str) -> Iterator[WholeEntry]:
    left = lengths.get(stream, 0)
    for entry in client.pages.whole(stream, most=left):
        left -= 1
        yield entry
    if left:
        raise Damaged(f"{stream} lost entries while it was being read")
