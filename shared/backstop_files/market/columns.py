"""The columns of a publisher's file, as the values that go on the wire."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from backstop.failures import Unusable
from backstop_files.sheets.date_forms import readings
from backstop_files.sheets.dates import read_dates
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import heading_key
from backstop_files.sheets.layout import Layout
from backstop_files.sheets.numbers import read_numbers
from backstop_files.sheets.reader import Table

_PLACES = 12
_QUOTES = "'\u2018\u2019"


def find_columns(grid: Grid, headings: Mapping[str, str], optional: Sequence[str] = ()) -> dict[str, int]:
    """Each field's column, by the publisher's heading for it."""
    keys, columns = [heading_key(heading) for heading in grid.header.cells], {}
    for name, heading in headings.items():
        if (count := keys.count(heading_key(heading))) == 1:
            columns[name] = keys.index(heading_key(heading))
        elif count or name not in optional:
            grid.faults.add(
                grid.header.number, None, f"there {'is more than one' if count else 'is no'} column {heading}"
            )
    if any(number == grid.header.number for number, _ in grid.faults.found):
        grid.faults.check()
    if not grid.rows:
        raise Unusable(*grid.faults.lines() or [f"{grid.faults.source}: there are no rows below the header"])
    return columns


def cusips(grid: Grid, column: int) -> list[str | None]:
    """The New York Fed puts each in quotes, to keep spreadsheets from reading it as a number."""
    found = [row.cells[column].strip(_QUOTES).upper() for row in grid.rows]
    for row, cusip in zip(grid.rows, found, strict=True):
        if not re.fullmatch("[0-9A-Z]{9}", cusip):
            grid.faults.add(row.number, column, f"{cusip[:40]!r} is not a CUSIP of nine letters and digits")
    return [cusip or None for cusip in found]


def kinds(grid: Grid, column: int, names: Mapping[str, str]) -> list[str | None]:
    known = {heading_key(name): kind for name, kind in names.items()}
    found = [known.get(heading_key(row.cells[column])) for row in grid.rows]
    for row, kind in zip(grid.rows, found, strict=True):
        if kind is None:
            grid.faults.add(row.number, column, f"{row.cells[column][:40]!r} is not one of {', '.join(names)}")
    return found


def days(grid: Grid, column: int) -> list[str | None]:
    """The publishers write the month first, so that is assumed unless some date forbids it."""
    given = grid.reading
    if not given.date_order and all("mdy" in readings(cell) for row in grid.rows if (cell := row.cells[column])):
        grid.reading = given.model_copy(update={"date_order": "mdy"})
    found = read_dates(grid, column)
    grid.reading = given
    return [day.isoformat() if day else None for day in found]


def numbers(grid: Grid, columns: Mapping[str, int], *names: str) -> list[Sequence[Decimal | None]]:
    """The columns named, which are all blank where the file has none."""
    read = read_numbers(grid, [columns[name] for name in names if name in columns])
    return [read[columns[name]] if name in columns else [None] * len(grid.rows) for name in names]


def written(number: Decimal | None, per: int = 1) -> str | None:
    return None if number is None else format(round(number / per, _PLACES).normalize(), "f")


def table_of(grid: Grid, columns: dict[str, int], **fields: Sequence[Any]) -> Table:
    rows = (dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True))
    return Table(
        grid.faults,
        Layout(columns),
        [{name: value for name, value in row.items() if value is not None} for row in rows],
        [(row.number, None) for row in grid.rows],
        unread={number for number, _ in grid.faults.found},
    )
