"""A file as a header and the rows below it, whatever its format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from backstop.failures import Unusable
from backstop_files.limits import check_cells
from backstop_files.sheets.cells import Row, Sheet, Stored
from backstop_files.sheets.choosing import sheet_to_read
from backstop_files.sheets.decoding import read_bytes
from backstop_files.sheets.delimited import read_delimited
from backstop_files.sheets.faults import Faults
from backstop_files.sheets.headings import HEADER_WITHIN, SCALE, columns_named, header_fit, states_a_unit
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_files.sheets.workbook import is_workbook, read_sheets

_UNIT = re.compile(r"[(\[].*[)\]]|usd|us\$|\$|%|dollars|units?|text|date|[dmy/.-]{6,}|[-=_ ]+|", re.IGNORECASE)


@dataclass
class Grid:
    """Each row has a cell for each heading. `captions` are the cells of the titles and of a row of units.

    `notes` are the words found elsewhere around the table, and `hidden` the numbers of the rows that are not shown.
    Readers add what they find wrong to `faults`, and end with `faults.check()`.
    """

    header: Row
    rows: list[Row]
    captions: list[str]
    delimiter: str | None
    reading: Reading
    faults: Faults
    notes: list[str] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    from_1904: bool = False

    def column(self, name: str) -> int | None:
        """The column with this heading, in any case or spacing, or by one of its other names."""
        places = columns_named(self.header.cells, [name], self.reading).get(name)
        return places[0] if places else None


def read_grid(
    path: Path, names: Sequence[str], reading: Reading = AS_MARKED, *, subject: str = "", needed: Sequence[str] = ()
) -> Grid:
    """The header is the row that has the first of these headings and most of the others.

    Of a workbook's sheets that have such a row, one that is named for the `subject` is taken, unless another
    has the `needed` headings too.
    """
    content, fit = read_bytes(path), partial(header_fit, names=names, reading=reading)
    source, delimiter, notes = str(path), None, []

    def would_do(row: Row) -> bool:
        return bool(needed) and len(columns_named(row.cells, needed, reading)) == len(needed)

    if is_workbook(content):
        sheets = read_sheets(path, content, reading.sheet)
        name = sheet_to_read(path, sheets, fit, subject, would_do)
        sheet, source = sheets[name], f"{path} [{name}]" if len(sheets) > 1 or reading.sheet else source
        rows, notes = sheet.rows, [name, *(note for other in sheets.values() for note in _cover_notes(other))]
    else:
        rows, delimiter = read_delimited(path, content, reading, fit)
        sheet = Sheet(rows)
    if not rows:
        raise Unusable(f"{source}: the file is empty")
    header = max(rows[:HEADER_WITHIN], key=fit)
    if not fit(header).named:
        raise Unusable(
            f"{source}: row {rows[0].number}: no header was found. The columns to name are {', '.join(names)}; "
            "--column FIELD=HEADING reads one under another heading"
        )
    above, below = rows[: (place := rows.index(header))], rows[place + 1 :]
    if below and all(_UNIT.fullmatch(cell) or SCALE.fullmatch(cell) for cell in below[0].cells):
        above.append(below.pop(0))
    while not header.cells[-1]:
        header.cells.pop()
    grid = Grid(header, [], [c for row in above for c in row.cells if c], delimiter, reading, Faults(source, header))
    check_cells(source, len(header.cells) * len(below))
    grid.notes, grid.from_1904 = notes, sheet.from_1904
    for row in below:
        if needed and row.cells.count("") == len(row.cells) - 1 and states_a_unit("".join(row.cells)):
            notes.append("".join(row.cells))
        elif row.number not in sheet.hidden or reading.hidden_rows != "skip":
            _add_row(grid, row)
    grid.hidden = [row.number for row in grid.rows if row.number in sheet.hidden]
    return grid


def _cover_notes(sheet: Sheet) -> list[str]:
    """A sheet of words with no table speaks for the others."""
    filled = [[cell for cell in row.cells if cell] for row in sheet.rows[:HEADER_WITHIN]]
    is_cover = all(len(cells) <= 2 and not any(isinstance(cell, Stored) for cell in cells) for cells in filled)
    return [" ".join(cells) for cells in filled] if is_cover else []


def _add_row(grid: Grid, row: Row) -> None:
    width, cells = len(grid.header.cells), row.cells
    if len(cells) != width:
        if grid.delimiter and any(cells[width:]):
            cause = f"there are more cells than the {width} headings: quote any value that holds {grid.delimiter!r}"
            grid.faults.add(row.number, next(place for place in range(width, len(cells)) if cells[place]), cause)
            return
        grid.notes += filter(None, cells[width:])
        cells[:] = cells[:width] + [""] * (width - len(cells))
    if cells != grid.header.cells and any(cells):
        grid.rows.append(row)
