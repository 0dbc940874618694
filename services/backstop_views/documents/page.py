"""One HTML file, with no script and nothing to fetch."""

from importlib.resources import files

from backstop_views.documents.markup import Markup, joined, tag
from backstop_views.sheet import Document, Sheet, cell_text, is_number

# A longer table scrolls in its own box, so that the page stays short enough to take in.
LONG_TABLE = 75
MOST_ROWS = 5000

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)


def page(title: str, summary: str, *sections: Markup) -> bytes:
    style = Markup((files("backstop_views.documents") / "page.css").read_text("utf-8"))
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    body = tag("body", tag("header", tag("h1", title), tag("p", summary)), tag("main", *sections))
    return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n".encode()


def document_page(document: Document) -> bytes:
    return page(document.title, document.summary, tag("section", *map(table, document.sheets)))


def table(sheet: Sheet) -> Markup:
    if not sheet.rows:
        return joined()
    rows = sheet.rows[:MOST_ROWS]
    kinds = ["n" if any(is_number(row[place]) for row in rows) else None for place in range(len(sheet.columns))]
    head = tag("tr", *(tag("th", name, class_=kind) for name, kind in zip(sheet.columns, kinds, strict=True)))
    body = (tag("tr", *(_cell(cell, kind) for cell, kind in zip(row, kinds, strict=True))) for row in rows)
    note = sheet.note
    if len(rows) < len(sheet.rows):
        note = f"These are the first {len(rows):,} of {len(sheet.rows):,} rows. The workbook has them all. {note}"
    is_long = len(rows) > LONG_TABLE
    return joined(
        tag("h3", sheet.title, tag("small", f"{len(sheet.rows):,} rows") if is_long else None),
        tag("div", tag("table", tag("thead", head), tag("tbody", *body)), class_="table long" if is_long else "table"),
        tag("p", note, class_="note") if note else None,
    )


def _cell(cell: object, kind: str | None) -> Markup:
    text = cell_text(cell)
    return tag("td", text, class_=kind or ("prose" if len(text) > 30 else None))
