"""Numbers as people write them. The whole file is the evidence for its decimal mark.

Any number that fits one mark only settles it. Without one, `1,250` is $1,250 unless cells are split by semicolons.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from backstop.progress import tracked
from backstop_files.sheets.cells import Stored
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.reading import DecimalMark

_CURRENCY = re.compile(r"\s*(?:US\$|USD|\$)\s*", re.IGNORECASE)
# Nearly every cell is written in one of these ways, which need no weighing.
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,2})?|\$?[1-9][0-9]{0,2}(?:,[0-9]{3}){0,8}\.[0-9]{2}").fullmatch
_EXPONENT = r"(?P<exponent>[eE][-+]?[0-9]{1,2})?"
_MARKS: list[tuple[DecimalMark, str, str]] = [("point", ".", ","), ("comma", ",", ".")]
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    mark: re.compile(
        rf"(?=[{point}]?[0-9])(?P<whole>[0-9]{{0,30}}|[1-9][0-9]{{0,2}}(?P<group>[{group} '\u2019_])[0-9]{{3}}"
        rf"(?:(?P=group)[0-9]{{3}}){{0,8}})(?:[{point}](?P<places>[0-9]{{0,30}}))?{_EXPONENT}"
    )
    for mark, point, group in _MARKS
}
# How a spreadsheet displays a number that is too wide for its cell. The digits that it drops are gone.
_ABBREVIATED = re.compile(r"-?[0-9][.,](?:[0-9]{2}E\+(?:0[6-9]|[1-9][0-9])|[0-9]{3,5}E\+[1-9][0-9])").fullmatch
_NIL = ("-", "\u2013", "—")

Readings = dict[DecimalMark, Decimal]


def readings(cell: str) -> Readings:
    """The value under each decimal mark that allows the cell. A percent sign is left to the caller."""
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").removesuffix("%")
    text = _CURRENCY.sub("", text, count=1).strip()
    if text in _NIL:
        return dict.fromkeys(_FORMS, Decimal(0))
    sign = "-"
    if text[:1] + text[-1:] == "()":
        text = text[1:-1]
    elif text[:1] == "-" or text[-1:] == "-":
        text = text[1:] if text[0] == "-" else text[:-1]
    else:
        sign, text = "", text.removeprefix("+")
    return {
        mark: Decimal(f"{sign}0{re.sub('[^0-9]', '', found['whole'])}.{found['places'] or ''}{found['exponent'] or ''}")
        for mark, form in _FORMS.items()
        if (found := form.fullmatch(text.strip()))
    }


def read_numbers(grid: Grid, columns: Sequence[int], money: Sequence[int] = ()) -> dict[int, list[Decimal | None]]:
    """Each column's values, one for each of the grid's rows. A cell that is blank or at fault gives None.

    Those columns that hold `money` are unlikely to have three decimal places.
    """
    written = {cell for row in grid.rows for column in columns if type(cell := row.cells[column]) is str}
    votes = Counter[DecimalMark]()
    for cell in written:
        if _PLAIN(cell):
            votes["point"] += "." in cell
        elif len(possible := readings(cell)) == 1:
            votes.update(possible.keys())
    marks = [grid.reading.decimal] if grid.reading.decimal else [mark for mark, _ in (+votes).most_common()]
    values: dict[int, list[Decimal | None]] = {column: [] for column in columns}
    for number, cells in tracked(grid.rows, f"Reading {grid.faults.source}", len(grid.rows)):
        for column, found in values.items():
            try:
                found.append(_value(grid, cells[column], marks, column in money) if cells[column] else None)
            except ValueError as error:
                grid.faults.add(number, column, str(error))
                found.append(None)
    return values


def _value(grid: Grid, cell: str, marks: list[DecimalMark], money: bool) -> Decimal:
    """`marks` are those that the file is seen to use, the most used first."""
    if isinstance(cell, Stored) or (marks[:1] != ["comma"] and _PLAIN(cell)):
        return Decimal(cell.replace(",", "").removeprefix("$"))
    possible = readings(cell)
    if not possible or (money and "%" in cell):
        raise ValueError(f"{cell[:40]!r} is not {'an amount in US dollars' if money else 'a number'}")
    if money and _ABBREVIATED(cell):
        raise ValueError(f"{cell} is a spreadsheet's rounded display: format the column as numbers, and save it again")
    if len(possible) == 1:
        [(mark, value)] = possible.items()
        if mark == marks[0] or ("." in cell and "," in cell and not grid.reading.decimal):
            return value
        raise ValueError(f"{cell} has a decimal {mark}, and the file is read with a decimal {marks[0]} (--decimal)")
    if len(marks) == 1:
        return possible[marks[0]]
    if possible["point"] == possible["comma"] or (not marks and _is_american(grid, cell, money)):
        return possible["point"]
    places = ". An amount has at most two decimal places" if money else ""
    raise ValueError(
        f"{cell} is ambiguous: give --decimal point to read {possible['point']}, "
        f"or --decimal comma to read {possible['comma']}{places}"
    )


def _is_american(grid: Grid, cell: str, money: bool) -> bool:
    """Whether 1,234 or 1.234 can be read the American way, in a file that has no other evidence."""
    if grid.delimiter == ";":
        return "$" in cell and "," in cell
    return "," in cell if money else grid.delimiter == "," or "." in cell
