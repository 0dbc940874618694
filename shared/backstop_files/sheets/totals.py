"""Total rows, which are checked and not loaded."""

import re
from decimal import Decimal
from typing import Any

from backstop_files.sheets.cells import NOT_CALCULATED, Row
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.numbers import readings

_TOTAL = re.compile(r"(?:grand|sub|gsd|mbsd|nscc)?[- ]?(?:totals?|sum)(?: gsd| mbsd| nscc| ?\(.*\))? ?:?", re.I)
_PERHAPS_TOTAL = re.compile(r"totals?\b.*|.*\btotals?:?", re.IGNORECASE)


def prepare_totals(grid: Grid, key: int, summed: list[int], others: list[int]) -> dict[int, bool]:
    """The rows that may be totals, by index, and whether each surely is. Notes below the last are dropped.

    `key` is the column that says whom a row is about. A sure total's labels are blanked.
    """
    found = {}
    for index, row in enumerate(grid.rows):
        label = row.cells[key] or next(filter(None, row.cells))
        if _TOTAL.fullmatch(label) and (summed or not any(_is_word(row, c, label) for c in others)):
            found[index] = True
        elif summed and (not row.cells[key] or _PERHAPS_TOTAL.fullmatch(label)):
            found[index] = not row.cells[key] and bool(_PERHAPS_TOTAL.fullmatch(label))
        if found.get(index):
            grid.notes += filter(None, row.cells)
            row.cells[:] = [_figure(cell) if column in summed else "" for column, cell in enumerate(row.cells)]
    last = max((index for index, sure in found.items() if sure), default=len(grid.rows))
    while len(grid.rows) - 1 > last and _is_note(grid.rows[-1]):
        grid.notes += filter(None, grid.rows.pop().cells)
    return {index: sure for index, sure in found.items() if index < len(grid.rows)}


def check_totals(grid: Grid, candidates: dict[int, bool], columns: dict[int, list[Any]]) -> set[int]:
    """The indexes of the total rows. Each sums all the rows above it, or those since the total before."""
    totals: set[int] = set()
    whole, part = dict.fromkeys(columns, Decimal(0)), dict.fromkeys(columns, Decimal(0))
    unread = {column for _, column in grid.faults.found}
    for index in range(max(candidates, default=-1) + 1):
        figures = {c: Decimal(values[index]) for c, values in columns.items() if values[index] is not None}
        wrong = [column for column, figure in figures.items() if figure not in (whole[column], part[column])]
        last_and_agrees = index == len(grid.rows) - 1 and index > 1 and figures and not wrong
        if candidates.get(index) or (index in candidates and last_and_agrees):
            totals.add(index)
            for column in wrong:
                if column not in unread and max(unread, default=-1) < len(grid.header.cells):
                    cause = f"the total is {figures[column]:,}, and the rows above it add up to {whole[column]:,}"
                    grid.faults.add(grid.rows[index].number, column, cause)
            part = dict.fromkeys(columns, Decimal(0))
            continue
        for column, figure in figures.items():
            whole[column] += figure
            part[column] += figure
    return totals


def _is_word(row: Row, column: int, label: str) -> bool:
    return row.cells[column] not in ("", label) and not readings(row.cells[column])


def _figure(cell: str) -> str:
    return "" if cell == NOT_CALCULATED or _TOTAL.fullmatch(cell) else cell


def _is_note(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 and " " in filled[0]
