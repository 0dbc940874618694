"""Rows and cells. Every cell is text, whichever kind of file it came from."""

from typing import NamedTuple

_PADDING = " \t\n\0\u00a0\u2007\u202f\u200b\u3000\ufeff"


class Row(NamedTuple):
    """`number` is the row as a spreadsheet shows it, from 1."""

    number: int
    cells: list[str]


class Stored(str):
    """A number that a workbook stores as one, so that its point is certainly a decimal point."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """A cell without padding, or the `="0042"` that keeps a spreadsheet from dropping zeros."""
    cell = cell.strip(_PADDING)
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
