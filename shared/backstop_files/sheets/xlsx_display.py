"""What an xlsx cell shows and calamine leaves out: an error, a formula with no result, an id's leading zeros."""

import io
import re
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile, is_zipfile

_NOTABLE = re.compile(rb't="e"|<(\w+:)?f[ >]')
_REFERENCE = re.compile(r"([A-Z]+)([0-9]+)")

NOT_CALCULATED = "#UNCALCULATED!"


def displayed_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Such cells, by row and column from 0."""
    if not is_zipfile(io.BytesIO(content)):
        return {}
    with ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        widths, xml = _padded_styles(archive), archive.read(_part_of(archive, sheet))
    if not widths and not _NOTABLE.search(xml):
        return {}
    found = {}
    for _, cell in iterparse(io.BytesIO(xml)):
        if cell.tag.endswith("}c") and (reference := _REFERENCE.fullmatch(cell.get("r", ""))):
            value, kind = cell.findtext("{*}v") or "", cell.get("t", "n")
            place = int(reference[2]) - 1, _column_index(reference[1])
            if kind == "e":
                found[place] = value
            elif kind == "n" and not value and cell.find("{*}f") is not None:
                found[place] = NOT_CALCULATED
            elif kind == "n" and cell.get("s") in widths and (whole := value.removesuffix(".0")).isdigit():
                found[place] = whole.zfill(widths[cell.get("s")])
            cell.clear()
    return found


def _part_of(archive: ZipFile, sheet: str) -> str:
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    relation = {
        element.get("name"): next(value for name, value in element.items() if name.endswith("}id"))
        for element in sheets
    }[sheet]
    relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {element.get("Id"): element.attrib["Target"] for element in relations}[relation]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _padded_styles(archive: ZipFile) -> dict[str | None, int]:
    """The styles whose number format is all zeros, such as 0000, with their widths."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {element.get("numFmtId"): element.get("formatCode", "") for element in styles.iterfind(".//{*}numFmt")}
    formats = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): len(code) for index, code in enumerate(formats) if re.fullmatch("00+", code)}


def _column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
