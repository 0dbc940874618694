"""Excel and OpenDocument workbooks."""

import io
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetVisibleEnum

from backstop.failures import Unusable
from backstop_files.sheets.cells import Row, Stored, tidy
from backstop_files.sheets.xlsx_display import displayed_cells

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


def read_workbook(path: Path, content: bytes, sheet: str | None) -> dict[str, list[Row]]:
    """The rows that are not blank: of the sheet named, else of each visible one."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [about.name for about in book.sheets_metadata if about.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            names = [name for name in book.sheet_names if name.strip().casefold() == sheet.strip().casefold()]
        if not names:
            raise Unusable(f"{path}: give --sheet one of {', '.join(book.sheet_names)}")
        return {name: _rows(book.get_sheet_by_name(name), displayed_cells(content, name)) for name in names}
    except PasswordError:
        raise Unusable(f"{path}: the workbook has a password: save a copy without one") from None
    except (CalamineError, BadZipFile, ParseError, KeyError, ValueError) as error:
        raise Unusable(f"{path}: this is not a workbook that can be read, or it is cut short ({error})") from None


def _rows(sheet: Any, displayed: dict[tuple[int, int], str]) -> list[Row]:
    grid = [[*map(_text, cells)] for cells in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in displayed.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:
            # A label that is merged down the page belongs to each row. An amount must not count twice.
            if column < min(len(cells), len(grid[top])) and not isinstance(grid[top][column], Stored):
                cells[column] = grid[top][column]
    return [Row(number, cells) for number, cells in enumerate(grid, 1) if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        exact = Decimal(repr(value))
        # A spreadsheet keeps fifteen digits. Any further ones past the cents are binary noise.
        shown = exact if exact == Decimal(f"{value:.2f}") else Decimal(f"{value:.15g}")
        return Stored(format(shown.normalize(), "f"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, date) else tidy(unicodedata.normalize("NFC", str(value)))
