"""Tables under one heading: what a verb prints, or saves to send on."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from backstop_console.failures import printable
from backstop_console.views.terminal import Sheet, print_sheets


class Document(NamedTuple):
    title: str
    summary: str
    sheets: Sequence[Sheet]


def print_document(document: Document, most_rows: int | None = None) -> None:
    summary = textwrap.fill(printable(document.summary), 110, break_on_hyphens=False)
    print(f"{printable(document.title)}\n{summary}\n")
    print_sheets(document.sheets, most_rows)
