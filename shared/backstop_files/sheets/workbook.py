"""Excel and OpenDocument workbooks."""

import io
import struct
import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from backstop.failures import Unusable
from backstop_files.limits import check_cells
from backstop_files.sheets.books.archive import check_archive
from backstop_files.sheets.books.survey import Survey, Surveyed, as_shown
from backstop_files.sheets.books.xls import survey_xls
from backstop_files.sheets.books.xlsb import survey_xlsb
from backstop_files.sheets.books.xlsx import survey_xlsx
from backstop_files.sheets.cells import Row, Sheet, Stored, cell_text

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (CalamineError, BadZipFile, zlib.error, struct.error, EOFError, SyntaxError, LookupError, ValueError)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(path: Path, content: bytes, sheet: str | None) -> dict[str, list[Row]]:
    return {name: found.rows for name, found in read_sheets(path, content, sheet).items()}


def read_sheets(path: Path, content: bytes, sheet: str | None) -> dict[str, Sheet]:
    """The sheet named, else each visible one."""
    try:
        if content.startswith(_COMPOUND):
            return _read_excel(path, survey_xls(content), sheet)
        with ZipFile(io.BytesIO(content)) as archive:
            return _read_archive(path, content, archive, sheet)
    except PasswordError:
        raise Unusable(f"{path}: the workbook is protected by a password: save a copy without one") from None
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        if not isinstance(error, (*_DAMAGED, RuntimeError)) and type(error).__name__ != "PanicException":
            raise
        raise Unusable(f"{path}: this is not a workbook that can be read, or it is cut short ({error})") from None


def _read_archive(path: Path, content: bytes, archive: ZipFile, sheet: str | None) -> dict[str, Sheet]:
    if any(part.flag_bits & 1 for part in archive.infolist()):
        raise PasswordError
    check_archive(path, archive)
    names = archive.namelist()
    if "xl/workbook.bin" in names:
        return _read_excel(path, survey_xlsb(content, archive), sheet)
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PasswordError
    if "content.xml" not in names:
        return _read_excel(path, survey_xlsx(content, archive), sheet)
    from backstop_files.sheets.books.ods import read_ods  # Nothing else here needs lxml.

    sheets = read_ods(path, archive)
    return {name: sheets[name] for name in _wanted(path, {name: s.visible for name, s in sheets.items()}, sheet)}


def _wanted(path: Path, visible: dict[str, bool], sheet: str | None) -> list[str]:
    names = [name for name in visible if visible[name]]
    if sheet is not None:
        names = [name for name in visible if name.strip().casefold() == sheet.strip().casefold()]
    if not names:
        raise Unusable(f"{path}: give --sheet one of {', '.join(visible)}")
    return names


def _read_excel(path: Path, surveyed: Surveyed, sheet: str | None) -> dict[str, Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(surveyed.content))
    surveys = dict(zip(book.sheet_names, surveyed.sheets, strict=True))
    tables = (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet)
    names = _wanted(path, {about.name: about.visible == SheetVisibleEnum.Visible for about in tables}, sheet)
    check_cells(path, sum(surveys[name].area for name in names))
    return {
        name: Sheet(
            _rows(path, book.get_sheet_by_name(name), surveys[name]),
            {row + 1 for row in surveys[name].hidden},
            surveyed.from_1904,
        )
        for name in names
    }


def _rows(path: Path, sheet: Any, survey: Survey) -> list[Row]:
    read = [[*map(cell_text, cells)] for cells in sheet.to_python(skip_empty_area=False)]
    grid = _with_gaps(path, read, survey) if survey.has_gaps else dict(enumerate(read))
    for (row, column), code in survey.formats.items():
        if isinstance(number := _cell(grid, row, column), Stored):
            grid[row][column] = as_shown(number, code) or number
    for (row, column), text in survey.shown.items():
        _put(grid.setdefault(row, []), column, text)
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        # A label that is merged down the page belongs to each row. An amount must not count twice.
        if (label := _cell(grid, top, column)) and not isinstance(label, Stored):
            for row in filter(grid.__contains__, range(top + 1, bottom + 1)):
                _put(grid[row], column, label)
    return [Row(row + 1, grid[row]) for row in sorted(grid) if any(grid[row])]


def _with_gaps(path: Path, read: list[list[str]], survey: Survey) -> dict[int, list[str]]:
    grid: dict[int, list[str]] = {}
    columns, size = sorted(survey.columns), 0
    for row, cells in zip(sorted(survey.rows), read, strict=False):
        for column, cell in zip(columns, cells, strict=False):
            if cell:
                _put(grid.setdefault(row, []), column, cell)
        check_cells(path, size := size + len(grid.get(row, ())))
    return grid


def _cell(grid: dict[int, list[str]], row: int, column: int) -> str:
    return cells[column] if column < len(cells := grid.get(row, [])) else ""


def _put(cells: list[str], column: int, text: str) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = text
