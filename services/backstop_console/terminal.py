"""Printing tables and JSON Lines. Users' text is never taken for markup."""

import json
import sys
import textwrap
from collections.abc import Iterable
from typing import Any

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from backstop.failures import printable
from backstop.money import dollars
from backstop_views.sheet import Document, Dollars, Sheet, cell_text, is_number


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


def print_document(document: Document, most_rows: int | None = None) -> None:
    summary = textwrap.fill(printable(document.summary), 110, break_on_hyphens=False)
    print(f"{printable(document.title)}\n{summary}\n")
    print_sheets(document.sheets, most_rows)


def print_json(value: Any) -> None:
    print(json.dumps(value, default=lambda cell: dollars(cell.cents) if isinstance(cell, Dollars) else str(cell)))


def print_lines(bodies: Iterable[bytes]) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.writelines(body + b"\n" for body in bodies)
    sys.stdout.buffer.flush()
