"""The effective federal funds rate, as FRED and the New York Fed publish it."""

from datetime import date
from pathlib import Path
from typing import Any

from backstop.failures import Unusable
from backstop_files.sheets.cells import Row
from backstop_files.sheets.dates import read_dates
from backstop_files.sheets.grid import Grid, read_grid
from backstop_files.sheets.headings import heading_key
from backstop_files.sheets.numbers import read_numbers
from backstop_files.sheets.reading import Reading

# FRED heads the column with its series' id. The New York Fed lists all its rates together, each with its type.
_RATE_HEADINGS = ("rate", "DFF", "EFFR")
_RATE_TYPE, _FEDERAL_FUNDS = "rate_type", "EFFR"
_NOT_PUBLISHED = ("", ".", "NA", "ND")


def read_rates(path: Path, reading: Reading) -> dict[str, Any]:
    grid = read_grid(path, ["date", *_RATE_HEADINGS, _RATE_TYPE], reading, subject="rates")
    dates, types = grid.column("date"), grid.column(_RATE_TYPE)
    rates = next((column for name in _RATE_HEADINGS if (column := grid.column(name)) is not None), None)
    header = grid.faults.where(grid.header.number)
    if dates is None or rates is None:
        raise Unusable(f"{header}: expected a column of dates, and one headed {' or '.join(_RATE_HEADINGS)}")
    grid.rows = [row for row in grid.rows if row.cells[rates].upper() not in _NOT_PUBLISHED]
    if types is not None:
        grid.rows = [row for row in grid.rows if _is_federal_funds(grid, row, types)]
    for row in grid.rows:
        if row.cells[rates].endswith("%"):
            row.cells[rates] = row.cells[rates][:-1].strip()
        if not row.cells[dates]:
            grid.faults.add(row.number, dates, "the cell is empty")
    days, percents = read_dates(grid, dates), read_numbers(grid, [rates])[rates]
    first_rows: dict[date | None, int] = {}
    for row, day in zip(grid.rows, days, strict=True):
        if day and (first := first_rows.setdefault(day, row.number)) != row.number:
            grid.faults.add(row.number, dates, f"row {first} has a rate for {day} too")
    grid.faults.check()
    rows = sorted((str(day), percent) for day, percent in zip(days, percents, strict=True) if percent is not None)
    if not rows:
        raise Unusable(f"{header}: there is no federal funds rate ({_FEDERAL_FUNDS}) below the header")
    return {"rows": [{"date": day, "rate": format(percent.normalize(), "f")} for day, percent in rows]}


def _is_federal_funds(grid: Grid, row: Row, column: int) -> bool:
    """A garbled name is a fault, since passing the row over would let an earlier day's rate stand for it."""
    name, wanted = heading_key(row.cells[column]), heading_key(_FEDERAL_FUNDS)
    if name != wanted and (wanted in name or not name or not row.cells[column].isalnum()):
        grid.faults.add(row.number, column, f"{row.cells[column][:40]!r} is not a type of rate")
    return name == wanted
