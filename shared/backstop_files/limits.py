"""The limits on a file. Each is checked before the work that it bounds."""

from pathlib import Path

from backstop.failures import Unusable

MEGABYTE = 2**20
LARGEST_FILE = 256 * MEGABYTE
# XML spends most of its bytes on tags.
LARGEST_XML = 400 * MEGABYTE
LARGEST_SCENARIO = 64 * MEGABYTE
LONGEST_LINE, LONGEST_CELL = MEGABYTE, MEGABYTE // 8
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 3_000_000, 16_384, 25_000_000


def check_size(path: Path, size: int, limit: int, what: str = "the file") -> None:
    if size > limit:
        raise Unusable(f"{path}: {what} is larger than the limit of {limit // MEGABYTE} MB: load it in parts")


def check_cells(path: Path | str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise Unusable(f"{path}: there are more cells than the limit of {MOST_CELLS:,}: load the file in parts")


def check_shape(path: Path, rows: int = 0, columns: int = 0) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        what, limit = ("rows", MOST_ROWS) if rows > MOST_ROWS else ("columns", MOST_COLUMNS)
        raise Unusable(f"{path}: there are more {what} than the limit of {limit:,}")


def check_lines(path: Path, content: bytes, delimiters: bytes = b"") -> None:
    """With `delimiters`, the cells are measured too."""
    limits = {f"the line is longer than the limit of {LONGEST_LINE // MEGABYTE} MB": (LONGEST_LINE, b"\n\r")}
    if delimiters:
        limits[f"a cell is longer than the limit of {LONGEST_CELL // 2**10} KB"] = LONGEST_CELL, b"\n\r" + delimiters
    for cause, (longest, ends) in limits.items():
        start = 0
        while (end := start + longest + 1) <= len(content):
            if (last := max(content.rfind(mark, start, end) for mark in ends)) < 0:
                line = max(content.count(b"\n", 0, start), content.count(b"\r", 0, start)) + 1
                raise Unusable(f"{path}: row {line}: {cause}")
            start = last + 1
