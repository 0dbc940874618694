"""Excel's binary workbooks, as [MS-XLSB] lays them out."""

from collections.abc import Iterator
from struct import pack_into, unpack_from
from zipfile import ZipFile

from backstop_files.sheets.books.archive import related_parts, with_parts
from backstop_files.sheets.books.survey import ERRORS, Survey, Surveyed, closed_up, is_telling

_ROW, _FORMAT, _STYLE, _SETTINGS, _SHEET, _CELL_STYLES = 0, 44, 47, 153, 156, 617
_VALUES, _ERRORS = range(2, 12), (3, 11)
_ZERO_HEIGHT = 0x10


def survey_xlsb(content: bytes, archive: ZipFile) -> Surveyed:
    book, parts, styles = archive.read("xl/workbook.bin"), related_parts(archive, "workbook.bin"), _styles(archive)
    sheets, changed, from_1904 = [], {}, False
    for kind, at in _records(book):
        if kind == _SETTINGS:
            from_1904 = bool(book[at] & 1)
        elif kind == _SHEET and (part := parts.get(_text(book, at + 8))):
            sheets.append(survey := _survey(data := archive.read(part), styles))
            if survey.has_gaps:
                changed[part] = _without_gaps(data, survey)
    return Surveyed(with_parts(archive, changed) if changed else content, sheets, from_1904)


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its fields begin."""
    at = 0
    while at < len(data):
        kind, at = _number(data, at)
        size, at = _number(data, at)
        yield kind, at
        at += size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first."""
    value = 0
    for length in range(4):
        value |= (data[at + length] & 0x7F) << 7 * length
        if data[at + length] < 0x80:
            break
    return value, at + length + 1


def _text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * unpack_from("<I", data, at)[0]].decode("utf-16-le", "replace")


def _styles(archive: ZipFile) -> dict[int, str]:
    data = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
    codes, formats = {}, list[str]()
    for kind, at in _records(data):
        if kind == _FORMAT:
            codes[unpack_from("<H", data, at)[0]] = _text(data, at + 2)
        elif kind == _CELL_STYLES:
            formats = []
        elif kind == _STYLE:
            formats.append(codes.get(unpack_from("<H", data, at + 2)[0], ""))
    return {index: code for index, code in enumerate(formats) if is_telling(code)}


def _survey(data: bytes, styles: dict[int, str]) -> Survey:
    survey, row = Survey(), 0
    for kind, at in _records(data):
        if kind == _ROW:
            row = unpack_from("<I", data, at)[0]
            if data[at + 11] & _ZERO_HEIGHT:
                survey.hidden.add(row)
        elif kind in _VALUES:
            column, style = unpack_from("<II", data, at)
            survey.rows.add(row)
            survey.columns.add(column)
            if kind in _ERRORS:
                survey.shown[row, column] = ERRORS.get(data[at + 8], "#N/A")
            elif code := styles.get(style & 0xFFFFFF):
                survey.formats[row, column] = code
    return survey


def _without_gaps(data: bytes, survey: Survey) -> bytes:
    moved, rows, columns = bytearray(data), closed_up(survey.rows), closed_up(survey.columns)
    for kind, at in _records(data):
        if kind == _ROW or kind in _VALUES:
            pack_into("<I", moved, at, (rows if kind == _ROW else columns).get(unpack_from("<I", data, at)[0], 0))
    return bytes(moved)
