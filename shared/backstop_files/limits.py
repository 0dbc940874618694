"""The limits on a file. Each is checked before the work that it bounds."""

from pathlib import Path

from backstop.failures import Unusable

MEGABYTE = 2**20
LARGEST_FILE = 256 * MEGABYTE
# XML spends most of its bytes on tags.
LARGEST_XML = 400 * MEGABYTE
LARGEST_SCENARIO = 64 * MEGABYTE
LONGEST_LINE = MEGABYTE
MOST_CELLS = 25_000_000


def check_size(path: Path, size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise Unusable(f"{path}: {what} is larger than the limit of {limit // MEGABYTE} MB: load it in parts")


def check_cells(path: Path | str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise Unusable(f"{path}: there are more cells than the limit of {MOST_CELLS:,}: load the file in parts")


def check_lines(path: Path, content: bytes) -> None:
    start = 0
    while (end := start + LONGEST_LINE + 1) <= len(content):
        last = max(content.rfind(b"\n", start, end), content.rfind(b"\r", start, end))
        if last < 0:
            line = max(content.count(b"\n", 0, start), content.count(b"\r", 0, start)) + 1
            raise Unusable(f"{path}: row {line}: the line is longer than the limit of {LONGEST_LINE // MEGABYTE} MB")
        start = last + 1
