"""One notice: the answer first, then its parts, then the working."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from backstop.money import usd
from backstop_views.explaining.particulars import particulars_sheet, parts_sheet
from backstop_views.sheet import Dollars, Sheet
from backstop_views.tables.headlines import Headline
from backstop_views.tables.noticeboard import amount_of
from backstop_web.page import Page, Refused, Table
from backstop_web.pages.asking import Ask
from backstop_web.pages.member import statement_link

MOST_PARTICULARS_UNFOLDED = 20

_NUMBER = re.compile(r"(LA|N)-?([0-9]{1,15})")
_DAYS = {"issued_on": "Issued", "due_on": "Due", "effective_on": "From", "withdrawal_deadline": "Last day to withdraw"}


def notice(ask: Ask) -> Page:
    match = _NUMBER.fullmatch(ask.subject.upper())
    number, board = f"{match[1]}-{int(match[2]):06}" if match else "", ask.house.notices
    sent_to = [member for member in ask.rights.members if board.was_sent(number, member)]
    if not (ask.rights.operations or sent_to) or (found := board.find(number)) is None:
        raise Refused(404, "No such notice", "There is no notice with that number. Numbers look like LA-000007.")
    data, amount = found["data"], amount_of(found["data"])
    shown = list(_tables(found, *ask.house.explain(number)))
    member = data.get("member") if ask.rights.operations else sent_to[0]
    headlines = [Headline("Amount", amount)] if amount else []
    headlines += [Headline(label, data[name]) for name, label in _DAYS.items() if data.get(name)]
    anchors = _anchors(shown) | ({usd(amount.cents): "#parts"} if amount and shown[0].key == "parts" else {})
    links = [statement_link(member)] if member and "member" in data else []
    return Page(f"Notice {number}", data["text"], headlines, shown, member, links, anchors=anchors)


def _tables(found: dict[str, Any], sheets: Sequence[Sheet], record: dict[str, Any]) -> Iterator[Table]:
    if parts := parts_sheet(found, record):
        yield Table(parts, key="parts")
    deposits = next((sheet for sheet in sheets if "Counted" in sheet.columns), None)
    working = [sheet for sheet in sheets if sheet is not deposits and "Field" not in sheet.columns]
    for place, sheet in enumerate(working, 1):
        # On paper the first column needs no heading, nor does the one of plus signs.
        columns = [name or ("Adds" if at else "Step") for at, name in enumerate(sheet.columns)]
        yield Table(replace(sheet, columns=columns), working=True, key=f"working_{place}")
    if deposits and (days := len(deposits.rows)):
        title = f"Its Required Fund Deposit on {days} Business Day{'s' * (days > 1)}"
        yield Table(replace(deposits, title=title), folded=True, key="deposits")
    particulars = particulars_sheet(found)
    yield Table(particulars, working=True, folded=bool(working) or len(particulars.rows) > MOST_PARTICULARS_UNFOLDED)


def _anchors(shown: Sequence[Table]) -> dict[str, str]:
    """Each amount leads to the last row of working that arrives at it, or else to where it is stated."""
    rows = [(table, place, row) for table in shown if table.working for place, row in enumerate(table.sheet.rows)]
    rows.sort(key=lambda found: found[0] is not shown[-1])
    return {
        usd(cents): f"#{table.name}-{place}"
        for table, place, row in rows
        for cell in row
        if isinstance(cell, Dollars)
        for cents in (cell.cents, -cell.cents)
    }
