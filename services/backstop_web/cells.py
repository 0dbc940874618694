"""Cells and sentences as HTML. Every string is escaped, and the only links are to this site's own pages."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal

from markupsafe import Markup, escape

from backstop_views.sheet import Dollars, cell_text
from backstop_views.tables.noticeboard import TO_ALL, TO_OPERATIONS
from backstop_web.listing import Listing, Row
from backstop_web.page import member_path

LONGEST_UNBROKEN = 28

_NOTICE = re.compile(r"\b(?:LA|N)-[0-9]{6,15}\b")
_LINKABLE = re.compile(rf"({_NOTICE.pattern}|-?\$[0-9][0-9,]*\.[0-9]{{2}}\b)")
_OF_MEMBERS = ("Member", "Defaulter", "To")
_OF_NOTICES = ("Notice", "Reference")


def sentence(cell: object, derivation_of: Callable[[str], str | None] = lambda amount: None) -> Markup:
    """Notices' numbers lead to their pages, and amounts to wherever they are derived."""
    written = []
    for place, part in enumerate(_LINKABLE.split(cell_text(cell))):
        href = place % 2 and (derivation_of(part) if "$" in part else f"/notices/{part}")
        written.append(_link(href, part) if href else escape(part))
    return Markup("".join(written))


def note(text: str) -> Markup:
    """The views put a command between backticks."""
    parts = enumerate(cell_text(text).split("`"))
    return Markup("".join(f"<code>{escape(part)}</code>" if place % 2 else escape(part) for place, part in parts))


def cells(listing: Listing, row: Row, links_members: bool) -> Markup:
    return Markup("".join(_cells(listing, row, links_members)))


def _cells(listing: Listing, row: Row, links_members: bool) -> Iterator[str]:
    cited = (cell for name, cell in zip(listing.columns, row, strict=True) if name in _OF_NOTICES)
    notice = next((f"/notices/{cell}" for cell in cited if isinstance(cell, str) and _NOTICE.fullmatch(cell)), None)
    for name, cell, is_numeric in zip(listing.columns, row, listing.numeric, strict=True):
        text, kinds = f"{cell:f}" if isinstance(cell, Decimal) else cell_text(cell), ["n"] * is_numeric
        if isinstance(cell, Dollars):
            content = _link(notice, text) if notice and name not in listing.table.unsummed else text
            kinds += ["nil"] * (not cell.cents)
        elif links_members and cell and name in _OF_MEMBERS and cell not in (TO_ALL, TO_OPERATIONS):
            content = _link(member_path(str(cell)), text)
        else:
            content = sentence(text, lambda amount: notice)
        kinds += ["prose"] * (len(text) > LONGEST_UNBROKEN) + ["alarm"] * (name == "Overdue" and _is_something(cell))
        yield f'<td class="{" ".join(kinds)}">{content}</td>' if kinds else f"<td>{content}</td>"


def _is_something(cell: object) -> bool:
    return bool(cell.cents if isinstance(cell, Dollars) else cell)


def _link(href: str, text: str) -> str:
    return f'<a href="{escape(href)}">{escape(text)}</a>'
