"""Excel's workbooks from before 2007, as [MS-XLS] lays them out."""

from collections.abc import Iterator
from struct import pack_into, unpack_from

from python_calamine import PasswordError

from backstop_files.sheets.books.compound import Compound
from backstop_files.sheets.books.survey import ERRORS, Survey, Surveyed, closed_up, is_telling

_BEGIN, _END, _FROM_1904, _PASSWORD, _SHEET, _STYLE, _FORMAT = 0x809, 0x0A, 0x22, 0x2F, 0x85, 0xE0, 0x41E
_ROW, _FORMULA, _RUN_OF_NUMBERS, _TRUTH_OR_ERROR = 0x208, 0x06, 0xBD, 0x205
_VALUES = {_FORMULA, _RUN_OF_NUMBERS, _TRUTH_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_ZERO_HEIGHT, _EXCEL_97 = 0x20, 0x600


def survey_xls(content: bytes) -> Surveyed:
    file = Compound(content)
    if "encryptedpackage" in file.entries:
        raise PasswordError
    data = file.read(name := "workbook" if "workbook" in file.entries else "book")
    starts, codes, formats, from_1904 = [], {}, [], False
    for kind, at, size in _records(data, 0):
        if kind == _PASSWORD:
            raise PasswordError
        if kind == _FROM_1904:
            from_1904 = bool(data[at])
        elif kind == _SHEET:
            starts.append(unpack_from("<I", data, at)[0])
        elif kind == _FORMAT:
            codes[unpack_from("<H", data, at)[0]] = _code(data[at + 2 : at + size], unpack_from("<H", data, 4)[0])
        elif kind == _STYLE:
            formats.append(codes.get(unpack_from("<H", data, at + 2)[0], ""))
    styles = {index: code for index, code in enumerate(formats) if is_telling(code)}
    sheets, moved = [_survey(data, start, styles) for start in starts], bytearray(data)
    for start, survey in zip(starts, sheets, strict=True):
        if survey.has_gaps:
            _close_gaps(moved, start, survey)
    return Surveyed(content if moved == data else file.with_stream(name, bytes(moved)), sheets, from_1904)


def _records(data: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """The kind, start and size of the records of the book or of a sheet, less those of any chart in it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", data, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, at + 4, size
        at += 4 + size


def _code(text: bytes, version: int) -> str:
    if version < _EXCEL_97:
        return text[1:].decode("cp1252", "replace")
    return text[3:].decode("utf-16-le" if text[2] & 1 else "latin-1", "replace")


def _survey(data: bytes, start: int, styles: dict[int, str]) -> Survey:
    survey = Survey()
    for kind, at, size in _records(data, start):
        if kind == _ROW and data[at + 12] & _ZERO_HEIGHT:
            survey.hidden.add(unpack_from("<H", data, at)[0])
        if kind not in _VALUES:
            continue
        row, column = unpack_from("<HH", data, at)
        survey.rows.add(row)
        for offset in range(size // 6 - 1 if kind == _RUN_OF_NUMBERS else 1):
            survey.columns.add(column + offset)
            if code := styles.get(unpack_from("<H", data, at + 4 + 6 * offset)[0]):
                survey.formats[row, column + offset] = code
        if kind == _TRUTH_OR_ERROR and data[at + 7]:
            survey.shown[row, column] = ERRORS.get(data[at + 6], "#N/A")
        elif kind == _FORMULA and data[at + 6] == 2 and data[at + 12 : at + 14] == b"\xff\xff":
            survey.shown[row, column] = ERRORS.get(data[at + 8], "#N/A")
    return survey


def _close_gaps(data: bytearray, start: int, survey: Survey) -> None:
    rows, columns = closed_up(survey.rows), closed_up(survey.columns)
    for kind, at, size in _records(bytes(data), start):
        if kind in _VALUES:
            row, column = unpack_from("<HH", data, at)
            pack_into("<HH", data, at, rows[row], columns[column])
            if kind == _RUN_OF_NUMBERS:
                pack_into("<H", data, at + size - 2, columns[unpack_from("<H", data, at + size - 2)[0]])
