"""Text whose cells were not split as its writer meant: by a stray quotation mark, or a comma inside an amount.

Such an amount is refused if no other row has a number in the next column. Otherwise it is read as two cells, with a
warning if the other rows leave it in doubt.
"""

import re
import sys
from collections.abc import Sequence

from backstop.failures import printable
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.numbers import readings

_HEAD = re.compile(r"[-(]?\$?[1-9][0-9]{0,2}").fullmatch
_GROUP = re.compile(r"[0-9]{3}(?:\.[0-9]{1,2})?\)?").fullmatch
_WHOLE, _CENTS = re.compile(r"-?[0-9]+").fullmatch, re.compile(r"[0-9]{2}").fullmatch


def check_quotes(grid: Grid) -> None:
    """A cell may hold a line break, but not a line that would do as a row."""
    if not (mark := grid.delimiter):
        return
    for number, cells in grid.rows:
        if "\n" not in (line := mark.join(cells)):
            continue
        column = next(place for place, cell in enumerate(cells) if "\n" in cell)
        own, *others = (part.split(mark) for part in line.split("\n"))
        if rows := sum(_is_like(own, other, grid) for other in others):
            cause = f"a quotation mark takes in the next {len(others)} {'line' if len(others) == 1 else 'lines'}"
            grid.faults.add(number, column, f"{cause}, and {rows} would be a row: take the stray marks out")


def _is_like(own: list[str], other: list[str], grid: Grid) -> bool:
    if len(other) < min(len(own), len(grid.header.cells)) or len(other) < 2:
        return False
    pairs = list(zip(own, other, strict=False))
    return any(a.strip() == b.strip() != "" or (readings(a) and readings(b)) for a, b in pairs) or (
        not any(readings(cell) for cell in own) and len(own) == len(other) == len(grid.header.cells)
    )


def check_commas(grid: Grid, money: Sequence[int]) -> None:
    """`1,250` with no quotation marks is 1, and 250 in the next column. The other rows show if that can be meant."""
    if grid.delimiter != "," or grid.reading.delimiter:
        return
    for column in (column for column in money if column + 1 < len(grid.header.cells)):
        pairs = [(row.number, row.cells[column], row.cells[column + 1]) for row in grid.rows]
        split = [pair for pair in pairs if _GROUP(pair[2]) and _HEAD(pair[1])]
        split += [pair for pair in pairs if _CENTS(pair[2]) and _WHOLE(pair[1]) and column + 1 not in money]
        if not split:
            continue
        suspects = {number for number, _, _ in split}
        others = [(amount, after) for number, amount, after in pairs if number not in suspects and amount]
        unlike = column + 1 not in money and bool(others) and not any(readings(after) for _, after in others)
        unsure = []
        for number, amount, after in split:
            cause = f"{amount},{after} may be one amount that the comma has split"
            advice = "put it in quotation marks, or give --delimiter comma if they are two cells"
            if unlike and _GROUP(after):
                grid.faults.add(number, column, f"{cause}: {advice}")
            else:
                unsure.append(f"warning: {grid.faults.where(number, column)}: {cause}. It is read as {amount}")
        if unsure and (unlike or not others or any(len(amount) > 6 for amount, _ in others)):
            more = f" (and so in {len(unsure) - 1:,} more)" if len(unsure) > 1 else ""
            print(printable(unsure[0] + more), file=sys.stderr)
