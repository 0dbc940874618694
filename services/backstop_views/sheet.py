"""The typed tables that every view returns. A terminal, a workbook or a web page only renders them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from backstop.failures import printable
from backstop.money import Cents, grouped


@dataclass(frozen=True)
class Dollars:
    """A cell that holds money."""

    cents: Cents

    def __str__(self) -> str:
        return grouped(self.cents)


@dataclass(frozen=True)
class Sheet:
    """A titled table, whatever it is then drawn on. At a terminal, text is folded at `wrap` characters."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    wrap: int | None = None


class Document(NamedTuple):
    """Tables under one heading: what a verb prints, or saves to send on."""

    title: str
    summary: str
    sheets: Sequence[Sheet]


def cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else printable(str(cell))


def is_number(cell: object) -> bool:
    return isinstance(cell, Dollars | int | Decimal) and not isinstance(cell, bool)


def json_key(heading: str) -> str:
    return re.sub(r"\W+", "_", heading.lower()).strip("_")


def as_records(sheet: Sheet) -> list[dict[str, object]]:
    """Rows for JSON. A named tuple gives its own keys, and any other row takes them from the headings."""
    keys = list(map(json_key, sheet.columns))
    return [dict(zip(getattr(row, "_fields", keys), row, strict=True)) for row in sheet.rows]
