"""Excel's XML workbooks."""

import io
import re
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

from backstop_files.sheets.books.archive import related_parts, with_parts
from backstop_files.sheets.books.survey import Place, Survey, Surveyed, as_shown, closed_up, is_telling
from backstop_files.sheets.cells import NOT_CALCULATED, column_letters

_NOTABLE = re.compile(rb't="e"|<(\w+:)?f[ >]')
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")
_CELL = rb"""<(?:\w+:)?c\s(?:[^>]*?\s)??r=["']"""
_COLUMNS = re.compile(_CELL + rb"([A-Z]{1,3})[^>]*(?<!/)>")
_ROWS = re.compile(_CELL + rb"[A-Z]{1,3}([0-9]{1,9})[^>]*(?<!/)>")
_PLACED = re.compile(rb"(%b)([A-Z]{1,3})([0-9]{1,9})([^>]*>)" % _CELL)
_ROW = re.compile(rb"<(?:\w+:)?row(?=[\s>/])[^>]*>")
_ROW_NUMBER = re.compile(rb"""\sr=["']([0-9]{1,9})""")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|ht=["']0(?:\.0*)?)["']""")


def survey_xlsx(content: bytes, archive: ZipFile) -> Surveyed:
    styles, sheets, changed = telling_styles(archive), [], {}
    for part in sheet_parts(archive).values():
        xml = archive.read(part) if part in archive.namelist() else b""
        rows = {int(row) - 1 for row in set(_ROWS.findall(xml))}
        columns = {_column_index(letters.decode()) for letters in set(_COLUMNS.findall(xml))}
        sheets.append(survey := Survey(rows, columns, _hidden_rows(xml), shown_cells(xml, styles)))
        if survey.has_gaps:
            changed[part] = _without_gaps(xml, survey)
    settings = fromstring(archive.read("xl/workbook.xml")).find("{*}workbookPr")
    from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
    return Surveyed(with_parts(archive, changed) if changed else content, sheets, from_1904)


def sheet_parts(archive: ZipFile) -> dict[str | None, str]:
    parts = related_parts(archive, "workbook.xml")
    return {
        sheet.get("name"): parts.get(next((value for name, value in sheet.items() if name.endswith("}id")), ""), "")
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    }


def telling_styles(archive: ZipFile) -> dict[str | None, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {element.get("numFmtId"): element.get("formatCode", "") for element in styles.iterfind(".//{*}numFmt")}
    formats = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): code for index, code in enumerate(formats) if is_telling(code)}


def shown_cells(xml: bytes, styles: dict[str | None, str]) -> dict[Place, str]:
    """Errors, formulas with no result, and numbers in a telling style."""
    found = {}
    for _, cell in iterparse(io.BytesIO(xml)) if xml and (styles or _NOTABLE.search(xml)) else ():
        if cell.tag.endswith("}c") and (reference := _REFERENCE.fullmatch(cell.get("r", ""))):
            value, kind = cell.findtext("{*}v") or "", cell.get("t", "n")
            place = int(reference[2]) - 1, _column_index(reference[1])
            if kind == "e":
                found[place] = value
            elif kind == "n" and not value and cell.find("{*}f") is not None:
                found[place] = NOT_CALCULATED
            elif kind == "n" and value and (code := styles.get(cell.get("s"))) and (shown := as_shown(value, code)):
                found[place] = shown
        elif cell.tag.endswith("}row"):
            cell.clear()
    return found


def _hidden_rows(xml: bytes) -> set[int]:
    hidden, number = set(), 0
    for row in _ROW.finditer(xml) if _HIDDEN.search(xml) else ():
        number = int(given[1]) if (given := _ROW_NUMBER.search(row[0])) else number + 1
        if _HIDDEN.search(row[0]):
            hidden.add(number - 1)
    return hidden


def _without_gaps(xml: bytes, survey: Survey) -> bytes:
    rows = closed_up(survey.rows)
    columns = {column_letters(old).encode(): column_letters(new) for old, new in closed_up(survey.columns).items()}

    def moved(cell: re.Match[bytes]) -> bytes:
        if cell[4].endswith(b"/>"):
            return b""
        return b"%b%b%d%b" % (cell[1], columns[cell[2]].encode(), rows[int(cell[3]) - 1] + 1, cell[4])

    return _PLACED.sub(moved, xml)


def _column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
