"""Market data files: the Treasury's par yield curves as published, and other risk factors laid out alike."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from backstop.contracts.commands.margin_positions import LevelRow, checked_percent
from backstop.failures import Unusable, printable
from backstop.risk_factors import Levels, Quote, factor_name, levels_of, tenor_months
from backstop.service import Refusal
from backstop_files.sheets.dates import read_dates
from backstop_files.sheets.grid import Grid, read_grid
from backstop_files.sheets.headings import heading_key
from backstop_files.sheets.numbers import read_numbers, readings
from backstop_files.sheets.reading import AS_MARKED, Reading

# In a ledger a dash is zero. Here, as in FRED's files a point, it is a day with no quotation.
_GAP = re.compile(r"#?n/?a|nd|nan|null|none|[-.\u2013\u2014]+", re.IGNORECASE)
_PERCENT = re.compile(r" *(?:[(\[](?:in )?(?:%|percent)[)\]]|%)$", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"(?<![a-z])(?:bps?|basis points?)(?![a-z])", re.IGNORECASE)
_PLACES = 12


def read_market_data(path: Path, reading: Reading = AS_MARKED) -> dict[str, Any]:
    """The fields of `margin.record_market_data`."""
    quotes = sorted(read_quotes(path, reading))
    return {"rows": [{"date": str(day), "factor": factor, "percent": f"{level:f}"} for day, factor, level in quotes]}


def read_levels(paths: Iterable[Path], reading: Reading = AS_MARKED) -> Levels:
    """Files may overlap, as long as they agree."""
    try:
        return levels_of(quote for path in paths for quote in read_quotes(path, reading))
    except Refusal as refusal:
        raise Unusable(f"--curves: {refusal}") from None


def read_quotes(path: Path, reading: Reading = AS_MARKED) -> list[Quote]:
    """A file has a column for each factor, or the columns `factor` and `percent`. A gap gives no quote."""
    grid = read_grid(path, list(LevelRow.model_fields), reading, subject="curves")
    dates, named, single = grid.column("date"), grid.column("factor"), grid.column("percent")
    if dates is None or (named is None) != (single is None):
        raise Unusable(
            f"{grid.faults.where(grid.header.number)}: the columns must be Date and one for each tenor, "
            "or date, factor and percent"
        )
    columns = _factor_columns(grid, dates) if single is None else {single: ""}
    for _, cells in grid.rows:
        for column in columns:
            if _GAP.fullmatch(cells[column]):
                cells[column] = ""
            elif cells[column].endswith("%"):
                cells[column] = cells[column][:-1].rstrip()
    days, numbers, quotes = read_dates(grid, dates), read_numbers(grid, list(columns)), []
    for column, heading in columns.items():
        for (number, cells), day, level in zip(grid.rows, days, numbers[column], strict=True):
            if level is None:
                continue
            factor = heading if named is None else factor_name(cells[named])
            try:
                checked_percent(level)
            except ValueError as error:
                grid.faults.add(number, column, str(error))
                continue
            if day is None or not factor:
                grid.faults.add(number, dates if day is None else named, "the cell is empty")
            else:
                quotes.append((day, factor, round(level, _PLACES).normalize()))
    grid.faults.check()
    if not quotes:
        raise Unusable(f"{grid.faults.where(grid.header.number)}: there are no yields below the header")
    return quotes


def _factor_columns(grid: Grid, dates: int) -> dict[int, str]:
    ignored, columns = {"", *map(heading_key, grid.reading.ignore_column)}, dict[int, str]()
    for column, heading in enumerate(grid.header.cells):
        if column == dates or heading_key(heading) in ignored:
            continue
        factor = factor_name(_PERCENT.sub("", heading))
        if not tenor_months(factor) and not any(readings(row.cells[column]) for row in grid.rows):
            print(printable(f"{grid.faults.source}: a column with no numbers is not read: {heading}"), file=sys.stderr)
            continue
        if factor in columns.values():
            grid.faults.add(grid.header.number, column, f"a second column for {factor}")
        elif _OTHER_UNIT.search(heading):
            grid.faults.add(grid.header.number, column, "levels must be in percent: write 25 basis points as 0.25")
        columns[column] = factor
    return columns
