"""From a column's cells to the values that go on the wire."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from backstop.money import dollars
from backstop_files.shapes import Shape
from backstop_files.sheets.cells import Stored
from backstop_files.sheets.dates import read_dates
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import heading_key
from backstop_files.sheets.numbers import read_numbers
from backstop_files.sheets.units import check_unit

_CENTS_IN = {None: 100, "cents": 1, "dollars": 100, "thousands": 10**5, "millions": 10**8, "billions": 10**11}
# What binary arithmetic in a formula can leave over, in cents.
_NOISE = Decimal("0.001")
_LARGEST_RATE = Decimal("0.25")
_HARD_SPACE = re.compile("[\u00a0\u202f]")
_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|#{3,}")
# What is left of a long id that a spreadsheet took for a number. It keeps fifteen digits, and may show fewer.
_ABBREVIATED = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2,3}", re.IGNORECASE)
_KEPT_DIGITS = 15
_NOTHING = {"-", "\u2013", "—", "n/a", "none", "null"}
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_WHOLE = re.compile(r"(?:tier ?)?(-?[0-9]{1,15}|one|two)(?:[.,]0+)?")


def read_values(grid: Grid, shapes: dict[int, tuple[str, Shape]], spare: Sequence[int] = ()) -> dict[int, list[Any]]:
    """The values in these columns, given each one's field. A cell that is blank or at fault gives None."""
    money = [column for column, (_, shape) in shapes.items() if shape.kind == "dollars"]
    numbers = read_numbers(grid, [*money, *(c for c, (_, shape) in shapes.items() if shape.kind == "decimal")], money)
    check_unit(grid, money, spare)
    values: dict[int, list[Any]] = {}
    for column, (name, shape) in shapes.items():
        if shape.kind == "date":
            values[column] = [day and day.isoformat() for day in read_dates(grid, column)]
        elif shape.kind == "decimal":
            scaled = numbers[column] if name == "percent" else _fractions(grid, column, numbers[column])
            values[column] = [None if n is None else format(n.normalize(), "f") for n in scaled]
        elif shape.kind == "dollars":
            amounts = zip((row.cells[column] for row in grid.rows), numbers[column], strict=True)
            values[column] = _each(grid, column, list(amounts), partial(_dollars, _CENTS_IN[grid.reading.unit]))
        else:
            cells = [row.cells[column] for row in grid.rows]
            values[column] = _each(grid, column, cells, lru_cache(None, typed=True)(partial(_word, name, shape)))
    return values


def _each(grid: Grid, column: int, cells: list[Any], read: Callable[[Any], Any]) -> list[Any]:
    values = []
    for row, cell in zip(grid.rows, cells, strict=True):
        try:
            values.append(read(cell))
        except ValueError as error:
            grid.faults.add(row.number, column, str(error))
            values.append(None)
    return values


def _fractions(grid: Grid, column: int, numbers: list[Decimal | None]) -> list[Decimal | None]:
    """A cell is in percent if it says so, or if its heading does and the column is too large to be fractions."""
    headed = "%" in grid.header.cells[column]
    large = any(abs(number) >= _LARGEST_RATE for number in numbers if number)
    fractions = []
    for row, number in zip(grid.rows, numbers, strict=True):
        cell = row.cells[column]
        if number and headed and not large and "%" not in cell and not isinstance(cell, Stored):
            grid.faults.add(row.number, column, f"{cell} is ambiguous: write {cell}%, or take the % out of the heading")
        fractions.append(number / 100 if number and ((headed and large) or "%" in cell) else number)
    return fractions


def _dollars(unit: int, amount: tuple[str, Decimal | None]) -> str | None:
    cell, number = amount
    if number is None:
        return None
    exact = number * unit
    cents = round(exact)
    if cents != exact and not (isinstance(cell, Stored) and abs(exact - cents) < _NOISE):
        raise ValueError(f"{cell} has more than two decimal places: amounts are whole cents")
    return dollars(cents)


def _word(name: str, shape: Shape, cell: str) -> str | int | bool | None:
    if _ABBREVIATED.fullmatch(cell) or (isinstance(cell, Stored) and cell.isdigit() and len(cell) > _KEPT_DIGITS):
        raise ValueError(f"{cell} has lost digits in a spreadsheet: format the column as text, and enter it again")
    cell = _HARD_SPACE.sub(" ", cell)
    lower = cell.lower()
    if _ERROR.fullmatch(cell):
        raise ValueError(f"the cell holds the spreadsheet error {cell}")
    if not cell or (not shape.required and lower in _NOTHING):
        return None
    if shape.kind == "boolean":
        if lower not in _TRUTHS:
            raise ValueError(f"{cell[:40]!r} should be yes or no")
        return _TRUTHS[lower]
    if shape.kind == "integer":
        if not (whole := _WHOLE.fullmatch(lower)):
            raise ValueError(f"{cell[:40]!r} is not a whole number")
        return {"one": 1, "two": 2}.get(whole[1]) or int(whole[1])
    if name == "kind" and not shape.choices:
        return re.sub(r"[- ]+", "_", lower)
    choice = next((choice for choice in shape.choices if heading_key(choice) == heading_key(cell)), None)
    return choice or re.sub(r"^'(?=[0-9]+$)", "", cell)
