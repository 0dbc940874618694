"""What a page is given."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from backstop_membership.queries import names
from backstop_views.sheet import Sheet
from backstop_views.sources.states import States
from backstop_views.tables.names import with_names
from backstop_views.tables.noticeboard import STANDING
from backstop_web.access.sessions import Rights
from backstop_web.house import House
from backstop_web.page import Table
from backstop_web.what_ifs import WhatIfs

_WHOSE = ("Member", "Name", "To")
# Balances run on, and sizings replace one another.
_UNSUMMED = ("Balance", "Cover 1", "Buffer", "Aggregate Total")


class Ask(NamedTuple):
    """`subject` is the member or the notice that the path names."""

    house: House
    what_ifs: WhatIfs
    rights: Rights
    subject: str
    query: Mapping[str, str]

    @property
    def states(self) -> States:
        return self.house.source.states

    def named(self, *sheets: Sheet) -> list[Sheet]:
        return with_names(sheets, names(self.states.membership))


def table(sheet: Sheet, empty: str = "") -> Table:
    """A sum of unlike things would mean nothing, so deadlines and notices are totalled once filtered to one kind."""
    alike = next((name for name in ("What", "Type", "Effective on") if name in sheet.columns), None)
    return Table(sheet, empty, _UNSUMMED, alike, standing=STANDING)


def tables(sheets: Iterable[Sheet]) -> list[Table]:
    return [table(sheet) for sheet in sheets]


def own(sheet: Sheet, member: str) -> Sheet:
    """The member's rows, without the columns that only say whose they are."""
    whose = sheet.columns.index("Member") if "Member" in sheet.columns else None
    return without(replace(sheet, rows=[row for row in sheet.rows if whose is None or row[whose] == member]), *_WHOSE)


def without(sheet: Sheet, *columns: str) -> Sheet:
    kept = [place for place, name in enumerate(sheet.columns) if name not in columns]
    rows = [[row[place] for place in kept] for row in sheet.rows]
    return replace(sheet, columns=[sheet.columns[place] for place in kept], rows=rows)
