"""Whatever says that a file's amounts are not plain US dollars, wherever it stands."""

import re
from collections.abc import Sequence

from backstop_files.sheets.currencies import FOREIGN, SIGN
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import SCALE, states_a_unit

# The currency must be said of the amounts, and not be part of a name such as Euro Bank.
_IN_CURRENCY = re.compile(
    rf"(?:^|[(\[]|\b(?i:in|of|currency|ccy|amounts?|000s?)[:= ]+)(?:{FOREIGN.pattern})(?: ?[)\].,;]| ?$| (?![A-Z]))"
)


def check_unit(grid: Grid, money: Sequence[int], spare: Sequence[int]) -> None:
    """`spare` are the columns that are not read. Their cells may be anything, so they must be about units alone."""
    if not money or grid.reading.unit:
        return
    labels = [*grid.captions, *(grid.header.cells[column] for column in money)]
    empty = [column for column in spare if not any(row.cells[column] for row in grid.rows)]
    notes = [*grid.notes, *(grid.header.cells[column] for column in empty)]
    cells = {row.cells[column] for column in spare for row in grid.rows}
    scaled = [*filter(SCALE.search, labels), *filter(states_a_unit, notes), *filter(_is_all_about_units, sorted(cells))]
    foreign = [*filter(SIGN.search, labels), *filter(_IN_CURRENCY.search, labels + notes)]
    if scaled:
        cause = f"{scaled[0][:60]!r} says that amounts are not in dollars: give --unit thousands, millions or dollars"
        grid.faults.add(grid.header.number, None, cause)
    elif foreign:
        cause = f"{foreign[0][:60]!r} says that amounts are not in US dollars: convert them, or give --unit dollars"
        grid.faults.add(grid.header.number, None, f"{cause} if they are")


def _is_all_about_units(cell: str) -> bool:
    return states_a_unit(cell) and bool(
        re.search(r"(?i)^\W*(?:in|all|amounts?|figures|values|note|usd|us)\b|^\W*\$", cell)
    )
