"""Printing tables and JSON Lines. Users' text is never taken for markup."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from backstop.money import Cents, dollars, grouped
from backstop_console.failures import printable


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


def cell_text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else printable(str(cell))


def is_number(cell: object) -> bool:
    return isinstance(cell, Dollars | int | Decimal) and not isinstance(cell, bool)


def as_table(sheet: Sheet, most_rows: int | None = None) -> Table:
    rows = sheet.rows[:most_rows]
    hidden = f"and {len(sheet.rows) - len(rows):,} more." if len(rows) < len(sheet.rows) else ""
    table = Table(
        title=Text(printable(sheet.title), style="bold"),
        caption=Text(printable(f"{hidden} {sheet.note}".strip())),
        title_justify="left",
        caption_justify="left",
        box=box.SIMPLE_HEAD,
        min_width=min(78, max(len(sheet.title), len(sheet.note))),
    )
    for place, name in enumerate(sheet.columns):
        numeric = any(is_number(row[place]) for row in rows)
        table.add_column(
            Text(printable(name)),
            justify="right" if numeric else "left",
            no_wrap=numeric,
            overflow="fold",
            max_width=None if numeric else sheet.wrap,
        )
    for row in rows:
        table.add_row(*(Text(cell_text(cell)) for cell in row))
    return table


def print_sheets(sheets: Iterable[Sheet], most_rows: int | None = None, *, stderr: bool = False) -> None:
    """A table is never narrowed to fit, since that would cut digits off an amount."""
    console = Console(stderr=stderr, width=400)
    for sheet in sheets:
        if sheet.rows:
            table = as_table(sheet, most_rows)
            console.print(table, width=Measurement.get(console, console.options, table).maximum)
            if table.caption:
                console.print()


def json_key(heading: str) -> str:
    return re.sub(r"\W+", "_", heading.lower()).strip("_")


def as_records(sheet: Sheet) -> list[dict[str, object]]:
    """Rows for JSON. A named tuple gives its own keys, and any other row takes them from the headings."""
    keys = list(map(json_key, sheet.columns))
    return [dict(zip(getattr(row, "_fields", keys), row, strict=True)) for row in sheet.rows]


def print_json(value: Any) -> None:
    print(json.dumps(value, default=lambda cell: dollars(cell.cents) if isinstance(cell, Dollars) else str(cell)))


def print_lines(bodies: Iterable[bytes]) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.writelines(body + b"\n" for body in bodies)
    sys.stdout.buffer.flush()
