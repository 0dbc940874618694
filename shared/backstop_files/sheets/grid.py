"""A file as a header and the rows below it, whatever its format."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from backstop.failures import Unusable
from backstop_files.sheets.cells import Row
from backstop_files.sheets.decoding import read_bytes
from backstop_files.sheets.delimited import read_delimited
from backstop_files.sheets.faults import Faults
from backstop_files.sheets.headings import HEADER_WITHIN, SCALE, Fit, columns_named, header_fit, heading_key
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_files.sheets.workbook import is_workbook, read_workbook

_UNIT = re.compile(r"[(\[].*[)\]]|usd|us\$|\$|%|dollars|units?|text|date|[dmy/.-]{6,}|[-=_ ]+|", re.IGNORECASE)


@dataclass
class Grid:
    """Each row has a cell for each heading. `captions` are the cells of the titles and of a row of units.

    Readers add what they find wrong to `faults`, and end with `faults.check()`.
    """

    header: Row
    rows: list[Row]
    captions: list[str]
    delimiter: str | None
    reading: Reading
    faults: Faults

    def column(self, name: str) -> int | None:
        """The column with this heading, in any case or spacing, or by one of its other names."""
        places = columns_named(self.header.cells, [name], self.reading).get(name)
        return places[0] if places else None


def read_grid(path: Path, names: Sequence[str], reading: Reading = AS_MARKED, *, subject: str = "") -> Grid:
    """The header is the row that has the first of these headings and most of the others.

    Of a workbook's sheets that have such a row, one that is named for the `subject` is taken.
    """
    content, fit = read_bytes(path), partial(header_fit, names=names, reading=reading)
    source, delimiter = str(path), None
    if is_workbook(content):
        sheets = read_workbook(path, content, reading.sheet)
        name = _sheet_to_read(path, sheets, fit, subject)
        rows, source = sheets[name], f"{path} [{name}]" if len(sheets) > 1 or reading.sheet else source
    else:
        rows, delimiter = read_delimited(path, content, reading, fit)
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
    for row in below:
        _add_row(grid, row)
    return grid


def _sheet_to_read(path: Path, sheets: dict[str, list[Row]], fit: Callable[[Row], Fit], subject: str) -> str:
    fits = {name: max(map(fit, rows[:HEADER_WITHIN]), default=Fit()) for name, rows in sheets.items()}
    best = max(fits, key=fits.__getitem__)
    rivals = [name for name in fits if fits[name].has_first and fits[name].named >= min(2, fits[best].named)]
    named = [name for name in fits if fits[name].has_first and heading_key(name) == heading_key(subject)]
    if len(named) == 1:
        return named[0]
    if len(rivals) > 1:
        raise Unusable(f"{path}: more than one sheet could be meant: give --sheet one of {', '.join(rivals)}")
    return best


def _add_row(grid: Grid, row: Row) -> None:
    width, cells = len(grid.header.cells), row.cells
    if len(cells) != width:
        if grid.delimiter and any(cells[width:]):
            cause = f"there are more cells than the {width} headings: quote any value that holds {grid.delimiter!r}"
            grid.faults.add(row.number, next(place for place in range(width, len(cells)) if cells[place]), cause)
            return
        cells[:] = cells[:width] + [""] * (width - len(cells))
    if cells != grid.header.cells and any(cells):
        grid.rows.append(row)
