"""Cells and sentences as HTML. Every string is escaped, and the only links are to this site's own pages."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from markupsafe import Markup, escape

from backstop_views.sheet import Dollars, cell_text
from backstop_views.tables.noticeboard import TO_ALL, TO_OPERATIONS
from backstop_web.listing import Listing, Row
from backstop_web.page import member_path

LONGEST_UNBROKEN = 32

_NOTICE = re.compile(r"\b(?:LA|N)-[0-9]{6,15}\b")
_FIGURE = re.compile(rf"({_NOTICE.pattern}|-?\$[0-9][0-9,]*\.[0-9]{{2}}\b|\b[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}\b)")
_OF_MEMBERS = ("Member", "Defaulter", "To")
_OF_NOTICES = ("Notice", "Reference")


def sentence(cell: object, anchors: Mapping[str, Sequence[str]] | None = None, derived: str | None = None) -> Markup:
    """A number leads to its notice, and an amount to where it is `derived`, unless `anchors` says otherwise."""
    written, seen = [], Counter[str]()
    for place, part in enumerate(_FIGURE.split(cell_text(cell))):
        if place % 2 == 0:
            written.append(str(escape(part)))
            continue
        href = derived if "$" in part else f"/notices/{part}" if _NOTICE.fullmatch(part) else None
        if anchors and part in anchors:
            href = anchors[part][min(seen[part], len(anchors[part]) - 1)] if anchors[part] else None
            seen[part] += 1
        written.append(_link(href, part) if href else f'<span class="whole">{part}</span>')
    return Markup("".join(written))


def note(text: str) -> Markup:
    """The views put a command between backticks."""
    parts = enumerate(cell_text(text).split("`"))
    return Markup("".join(f"<code>{escape(part)}</code>" if place % 2 else escape(part) for place, part in parts))


def cells(listing: Listing, row: Row, links_members: bool) -> Markup:
    return Markup("".join(_cells(listing, row, links_members)))


def _cells(listing: Listing, row: Row, links_members: bool) -> Iterator[str]:
    """Each carries its heading, which a phone shows beside it."""
    cited = (cell for name, cell in zip(listing.columns, row, strict=True) if name in _OF_NOTICES)
    notice = next((f"/notices/{cell}" for cell in cited if isinstance(cell, str) and _NOTICE.fullmatch(cell)), None)
    for name, cell, is_numeric in zip(listing.columns, row, listing.numeric, strict=True):
        text, kinds = f"{cell:f}" if isinstance(cell, Decimal) else cell_text(cell), ["n"] * is_numeric
        if isinstance(cell, Dollars):
            content = _link(notice, text) if notice and name not in listing.table.unsummed else text
            kinds += ["nil"] * (not cell.cents)
        elif links_members and cell and name in _OF_MEMBERS and cell not in (TO_ALL, TO_OPERATIONS):
            content = _link(member_path(str(cell)), text)
        elif name == "Type":
            content = str(escape(text)).replace(".", ".<wbr>")
            kinds.append("words")
        else:
            content = sentence(text, derived=notice) if isinstance(cell, str) else escape(text)
            kinds += ["prose"] if len(text) > LONGEST_UNBROKEN else ["words"] * (" " in text)
        kinds += ["alarm"] * _is_alarming(name, cell)
        classes = f' class="{" ".join(kinds)}"' if kinds else ""
        yield f'<td data-label="{escape(name)}"{classes}>{content}</td>'


def _is_alarming(column: str, cell: object) -> bool:
    if column == "Health":
        return not str(cell).startswith(("ok", "waiting"))
    return column == "Overdue" and bool(cell.cents if isinstance(cell, Dollars) else cell)


def _link(href: str, text: str) -> str:
    return f'<a href="{escape(href)}">{escape(text)}</a>'
