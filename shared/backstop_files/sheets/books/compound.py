"""The compound file that holds an xls workbook, or any encrypted one, as [MS-CFB] lays it out."""

from collections.abc import Sequence
from struct import unpack_from

_LAST_SECTOR = 0xFFFFFFFA
_HEADER_SLOTS, _ENTRY, _SMALL_SECTOR, _SMALLEST_IN_FULL_SECTORS = 109, 128, 64, 4096


class Compound:
    """A stream is a list of spans of the file, so that it can be written back in place."""

    def __init__(self, content: bytes) -> None:
        self.content, self.sector = content, 1 << min(12, unpack_from("<H", content, 30)[0])
        directory, self.small_table, more, count = unpack_from("<I8xI4xII", content, 48)
        slots = list(unpack_from(f"<{_HEADER_SLOTS}I", content, 76))
        for _ in range(min(count, len(content) // self.sector)):
            *further, more = self._numbers([more])
            slots += further
        self.table = self._numbers([slot for slot in slots if slot < _LAST_SECTOR][: len(content) // self.sector])
        listing = self._joined(_chain(self.table, directory))
        self.entries = {
            listing[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): unpack_from(
                "<II", listing, at + 116
            )
            for at in reversed(range(0, len(listing) - _ENTRY + 1, _ENTRY))
        }
        self.root = unpack_from("<I", listing, 116)[0]

    def spans(self, name: str) -> list[slice]:
        start, size = self.entries[name]
        if size >= _SMALLEST_IN_FULL_SECTORS:
            return [self._span(sector) for sector in _chain(self.table, start)]
        holders, table = _chain(self.table, self.root), self._numbers(_chain(self.table, self.small_table))
        places = (divmod(small * _SMALL_SECTOR, self.sector) for small in _chain(table, start))
        starts = (self._span(holders[holder]).start + offset for holder, offset in places)
        return [slice(at, at + _SMALL_SECTOR) for at in starts]

    def read(self, name: str) -> bytes:
        return b"".join(self.content[span] for span in self.spans(name))[: self.entries[name][1]]

    def with_stream(self, name: str, stream: bytes) -> bytes:
        content, at = bytearray(self.content), 0
        for span in self.spans(name):
            piece = stream[at : (at := at + span.stop - span.start)]
            content[span.start : span.start + len(piece)] = piece
        return bytes(content)

    def _span(self, sector: int) -> slice:
        return slice((sector + 1) * self.sector, (sector + 2) * self.sector)

    def _joined(self, sectors: Sequence[int]) -> bytes:
        return b"".join(self.content[self._span(sector)] for sector in sectors)

    def _numbers(self, sectors: Sequence[int]) -> tuple[int, ...]:
        return unpack_from(f"<{len(joined := self._joined(sectors)) // 4}I", joined)


def _chain(table: Sequence[int], sector: int) -> list[int]:
    chain: dict[int, None] = {}
    while sector < _LAST_SECTOR:
        if sector in chain:
            raise ValueError("its sectors run in a circle")
        chain[sector], sector = None, table[sector]
    return list(chain)
