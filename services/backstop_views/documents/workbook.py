"""An xlsx workbook, in which amounts are numbers, days are dates, and text is never a formula or a link."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from backstop.failures import printable
from backstop_views.sheet import Document, Dollars, Sheet, cell_text, is_number

MOST_ROWS = 1_000_000
_HEADER_ROW, _LONGEST_NAME, _WIDEST_COLUMN = 3, 31, 70
_FORMATS: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 13},
    "note": {"font_color": "#5B6773"},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#14304A"},
    "money": {"num_format": "#,##0.00"},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "text": {"num_format": "@"},
}


def workbook(document: Document) -> bytes:
    """The first sheet names the document and lists the others."""
    content, names = BytesIO(), {"contents"}
    named = [(_tab_name(sheet.title, names), sheet) for whole in document.sheets for sheet in _parts(whole)]
    listed = [[name, sheet.title, len(sheet.rows)] for name, sheet in named]
    contents = Sheet(document.title, ["Sheet", "Holds", "Rows"], listed, document.summary)
    with Workbook(content, {"in_memory": True}) as book:
        formats = {name: book.add_format(style) for name, style in _FORMATS.items()}
        for name, sheet in [("Contents", contents), *named]:
            _fill(book.add_worksheet(name), sheet, formats)
    return content.getvalue()


def _parts(sheet: Sheet) -> Iterator[Sheet]:
    for start in range(0, len(sheet.rows), MOST_ROWS):
        yield replace(sheet, rows=sheet.rows[start : start + MOST_ROWS])


def _tab_name(title: str, taken: set[str]) -> str:
    plain = " ".join(re.sub(r"[^A-Za-z0-9-]", " ", title.partition(",")[0].replace("'", "")).split()) or "Sheet"
    name, copies = plain[:_LONGEST_NAME].strip(), 1
    while name.lower() in taken:
        copies += 1
        name = f"{plain[: _LONGEST_NAME - 5].strip()} {copies}"
    taken.add(name.lower())
    return name


def _fill(tab: Any, sheet: Sheet, formats: dict[str, Any]) -> None:
    _write_text(tab, 0, 0, printable(sheet.title), formats["title"])
    _write_text(tab, 1, 0, printable(sheet.note), formats["note"])
    for column, heading in enumerate(sheet.columns):
        _write_text(tab, _HEADER_ROW, column, printable(heading), formats["heading"])
        widest = max((len(cell_text(row[column])) for row in sheet.rows), default=0)
        tab.set_column(column, column, min(max(widest, len(heading) + 2) + 2, _WIDEST_COLUMN))
    for number, row in enumerate(sheet.rows, _HEADER_ROW + 1):
        for column, cell in enumerate(row):
            if isinstance(cell, Dollars):
                tab.write_number(number, column, Decimal(cell.cents).scaleb(-2), formats["money"])
            elif isinstance(cell, date):
                tab.write_datetime(number, column, cell, formats["date"])
            elif is_number(cell):
                tab.write_number(number, column, cell)
            elif text := cell_text(cell):
                _write_text(tab, number, column, text, formats["text"])
    tab.freeze_panes(_HEADER_ROW + 1, 1)
    tab.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(sheet.rows), len(sheet.columns) - 1)


def _write_text(tab: Any, row: int, column: int, text: str, style: Any) -> None:
    # xlsxwriter takes a string of this shape for XML of its own making, and would write it unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        tab.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        tab.write_string(row, column, text, style)
