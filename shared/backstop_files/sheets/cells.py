"""Rows and cells. Every cell is text, whichever kind of file it came from."""

import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

NOT_CALCULATED = "#UNCALCULATED!"

_PADDING = " \t\n\0\u00a0\u2007\u202f\u200b\u3000\ufeff"


class Row(NamedTuple):
    """`number` is the row as a spreadsheet shows it, from 1."""

    number: int
    cells: list[str]


@dataclass
class Sheet:
    """The rows that are not blank, and the numbers of those that are hidden. Some workbooks count days from 1904."""

    rows: list[Row] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    from_1904: bool = False
    visible: bool = True


class Stored(str):
    """A number that a workbook stores as one, so that its point is certainly a decimal point."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """A cell without padding, or the `="0042"` that keeps a spreadsheet from dropping zeros."""
    cell = cell.strip(_PADDING)
    return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell


def cell_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        exact = Decimal(repr(value))
        # A spreadsheet keeps fifteen digits. Any further ones past the cents are binary noise.
        shown = exact if exact == Decimal(f"{value:.2f}") else Decimal(f"{value:.15g}")
        return Stored(format(shown.normalize(), "f"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date) else tidy(unicodedata.normalize("NFC", str(value)))


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
