"""A table's rows as the URL asks for them: filtered, sorted, totalled and paged."""

import csv
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from io import StringIO
from itertools import accumulate
from urllib.parse import urlencode

from backstop.money import dollars
from backstop_views.sheet import Dollars, cell_text, is_number
from backstop_web.page import Refused, Table

ROWS, MOST_ROWS = 25, 5000

Row = Sequence[object]


class Listing:
    """The table `unpaid` is asked for by `unpaid.find=WORDS`, `unpaid.sort=-Amount` and `unpaid.page=2` or `all`."""

    def __init__(self, table: Table, query: Mapping[str, str]) -> None:
        self.table, self.name, self.columns, self._query = table, table.name, table.sheet.columns, query
        self.find, self.sort, self._page = (query.get(f"{self.name}.{part}", "") for part in ("find", "sort", "page"))
        if self.sort and self.sort.removeprefix("-") not in self.columns:
            raise Refused(400, "No such column", f"That table sorts by {', '.join(self.columns)}.")
        if self._page not in ("", "all") and not (self._page.isdecimal() and len(self._page) < 10):
            raise Refused(400, "No such page of rows", "Give the page as a number, or as all.")

    @cached_property
    def rows(self) -> Sequence[Row]:
        rows = self.table.sheet.rows
        if words := _searchable(self.find).split():
            texts = (_searchable(" ".join(map(cell_text, row))) for row in rows)
            rows = [row for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]
        if not self.sort:
            return rows
        place = self.columns.index(self.sort.removeprefix("-"))
        filled = (row for row in rows if row[place] not in (None, ""))
        ordered = sorted(filled, key=lambda row: _order(row[place]), reverse=self.sort.startswith("-"))
        return ordered + [row for row in rows if row[place] in (None, "")]

    @cached_property
    def span(self) -> range:
        """The rows on this page. One past the end is the last, since a table can shrink while it is watched."""
        if self._page == "all" or self.table.working or self.table.folded:
            return range(min(len(self.rows), MOST_ROWS))
        start = max(0, min(int(self._page or 1) - 1, (len(self.rows) - 1) // ROWS)) * ROWS
        return range(start, min(start + ROWS, len(self.rows)))

    @cached_property
    def shown(self) -> Sequence[Row]:
        return self.rows[self.span.start : self.span.stop]

    @cached_property
    def numeric(self) -> list[bool]:
        return [any(is_number(row[place]) for row in self.shown) for place in range(len(self.columns))]

    @cached_property
    def totals(self) -> list[Dollars | None]:
        """Of all the rows that match, on any page."""
        alike = self.table.alike and self.columns.index(self.table.alike)
        kinds = {row[alike] for row in self.rows} if isinstance(alike, int) else set()
        if len(kinds) > 1 or not kinds.isdisjoint(self.table.standing):
            return [None] * len(self.columns)
        return [None if name in self.table.unsummed else self._total(place) for place, name in enumerate(self.columns)]

    def _total(self, place: int) -> Dollars | None:
        amounts = [cell.cents for row in self.rows if isinstance(cell := row[place], Dollars)]
        return Dollars(sum(amounts)) if amounts else None

    def bar(self, row: Row) -> tuple[float, float]:
        """Where a row of a cascade starts, and its width, in per cent."""
        rows, place = self.table.sheet.rows, self.columns.index(self.table.cascade)
        amounts = [cell.cents if isinstance(cell := each[place], Dollars) else 0 for each in rows]
        starts, index = list(accumulate(amounts, initial=0)), rows.index(row)
        whole = max(starts) or 1
        width = max(100 * abs(amounts[index]) / whole, 0.4) if amounts[index] else 0
        return round(min(100 * min(starts[index : index + 2]) / whole, 100 - width), 2), round(width, 2)

    def others(self, *parts: str) -> dict[str, str]:
        """The query without these parts of this table's."""
        dropped = {f"{self.name}.{part}" for part in parts}
        return {name: value for name, value in self._query.items() if name not in dropped}

    def href(self, **parts: object) -> str:
        changed = {f"{self.name}.{part}": value for part, value in parts.items() if value}
        return f"?{urlencode(self.others('page', *parts) | changed)}#{self.name}"

    def sort_href(self, place: int) -> str:
        """Amounts start with the largest."""
        up, down = self.columns[place], f"-{self.columns[place]}"
        return self.href(sort={up: down, down: up}.get(self.sort, down if self.numeric[place] else up))

    def page_href(self, step: int) -> str:
        return self.href(page=self.span.start // ROWS + 1 + step)

    @property
    def download_href(self) -> str:
        return "?" + urlencode(self.others("page") | {"download": self.name})

    def as_csv(self) -> bytes:
        """The mark at the start tells Excel that it is UTF-8."""
        text = StringIO()
        csv.writer(text).writerows(map(_csv_cell, row) for row in (self.columns, *self.rows))
        return text.getvalue().encode("utf-8-sig")


def _searchable(text: str) -> str:
    """So that an amount is found however it is typed."""
    return text.replace(",", "").replace("$", "").casefold()


def _order(cell: object) -> tuple[int, int | Decimal, str]:
    if isinstance(cell, Dollars):
        return 0, cell.cents, ""
    return (1, cell, "") if isinstance(cell, int | Decimal) else (2, 0, cell_text(cell).casefold())


def _csv_cell(cell: object) -> str:
    """A spreadsheet would run some text as a formula. Tabs and line breaks have been spelt out by then."""
    if isinstance(cell, Dollars):
        return dollars(cell.cents)
    text = cell_text(cell)
    return f"'{text}" if isinstance(cell, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text
