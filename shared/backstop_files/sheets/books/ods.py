"""OpenDocument spreadsheets. Their cells carry what they show, so these are read directly."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from lxml import etree

from backstop_files.limits import check_cells, check_shape
from backstop_files.sheets.cells import NOT_CALCULATED, Row, Sheet, cell_text, tidy

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_EXTENDED_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")
_PADDED = re.compile(r"0[0-9]+")


def read_ods(path: Path, archive: ZipFile) -> dict[str, Sheet]:
    sheets: dict[str, Sheet] = {}
    sheet, number, cells, hidden_styles, from_1904 = Sheet(), 1, 0, set(), False
    merged: dict[int, tuple[int, str]] = {}
    names = [f"{_TABLE}{name}" for name in ("table", "table-row", "null-date")] + [f"{_STYLE}table-properties"]
    for _, element in etree.iterparse(archive.open("content.xml"), tag=names, resolve_entities=False):
        if element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if row := _row(path, element, number, merged):
                check_shape(path, rows=number + repeats - 1)
                check_cells(path, cells := cells + len(row) * repeats)
                sheet.rows += (Row(number + offset, row.copy()) for offset in range(repeats))
                if _is_hidden(element):
                    sheet.hidden.update(range(number, number + repeats))
            number += repeats
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheet.visible, sheet.from_1904 = element.get(f"{_TABLE}style-name") not in hidden_styles, from_1904
            sheets[element.get(f"{_TABLE}name", "")], sheet, number, merged = sheet, Sheet(), 1, {}
        elif element.tag == f"{_TABLE}null-date":
            from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
        elif element.get(f"{_TABLE}display") == "false":
            hidden_styles.add(element.getparent().get(f"{_STYLE}name"))
    return sheets


def _is_hidden(row: Any) -> bool:
    folded = (group.get(f"{_TABLE}display") == "false" for group in row.iterancestors(f"{_TABLE}table-row-group"))
    return row.get(f"{_TABLE}visibility", "visible") != "visible" or any(folded)


def _row(path: Path, element: Any, number: int, merged: dict[int, tuple[int, str]]) -> list[str]:
    """`merged` holds, by column, each label that is merged down the page and its last row."""
    row: list[str] = []
    column = 0
    for cell in element:
        repeats, text = int(cell.get(f"{_TABLE}number-columns-repeated", 1)), _value(cell)
        last, label = merged.get(column, (0, ""))
        if text or number <= last:
            check_shape(path, columns=column + repeats)
            row += [""] * (column - len(row)) + ([text] * repeats if text else [label])
        if type(text) is str and (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            merged[column] = number + span - 1, text
        column += repeats
    return row if any(row) else []


def _value(cell: Any) -> str:
    kind, number = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    shown = tidy(unicodedata.normalize("NFC", "\n".join("".join(_words(p)) for p in cell.iterfind(f"{_TEXT}p"))))
    if cell.get(_EXTENDED_TYPE) == "error" or _ERROR.fullmatch(shown):
        return shown if shown.startswith("#") else "#VALUE!"
    if number is not None and kind != "string":
        if (currency := cell.get(f"{_OFFICE}currency") or "USD") != "USD":
            return f"{currency} {number}"
        return shown if _PADDED.fullmatch(shown) and float(number) == int(shown) else cell_text(float(number))
    if kind == "date":
        return str(cell.get(f"{_OFFICE}date-value", shown)).removesuffix("T00:00:00")
    if kind is None and not shown and cell.get(f"{_TABLE}formula") and not len(cell):
        return NOT_CALCULATED
    return str(cell.get(f"{_OFFICE}boolean-value") or tidy(cell.get(f"{_OFFICE}string-value", "")) or shown)


def _words(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag == f"{_TEXT}s":
            yield " " * min(100, int(child.get(f"{_TEXT}c", 1)))
        else:
            yield from _words(child)
        yield child.tail or ""
