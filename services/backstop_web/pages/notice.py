"""One notice: the answer first, then its parts, then the working."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from backstop.contracts.notices.allocation import LossAllocationNotice
from backstop.money import usd
from backstop_views.explaining.particulars import particulars_sheet, parts_sheet
from backstop_views.sheet import Dollars, Sheet
from backstop_views.tables.headlines import Headline, still_unpaid
from backstop_views.tables.ledger import ledger_sheet
from backstop_views.tables.noticeboard import amount_of
from backstop_web.page import Link, Page, Refused, Table, member_path
from backstop_web.pages.asking import Ask, own, table

MOST_PARTICULARS_UNFOLDED = 20

_NUMBER = re.compile(r"(LA|N)-?([0-9]{1,15})")
_DAYS = {"issued_on": "Issued", "due_on": "Due", "effective_on": "From", "withdrawal_deadline": "Last day to withdraw"}


def notice(ask: Ask) -> Page:
    match = _NUMBER.fullmatch(ask.subject.upper())
    number, board = f"{match[1]}-{int(match[2]):06}" if match else "", ask.house.notices
    sent_to = [member for member in ask.rights.members if board.was_sent(number, member)]
    if not (ask.rights.operations or sent_to) or (found := board.find(number)) is None:
        raise Refused(404, "No such notice", "There is no notice with that number.")
    data, amount, whose = found["data"], amount_of(found["data"]), board.addressee(number)
    shown = list(_derivation(found, *ask.house.explain(number)))
    headlines = [Headline("Amount", amount)] if amount else []
    headlines += [Headline(label, data[name]) for name, label in _DAYS.items() if data.get(name)]
    if whose and found["type"] == LossAllocationNotice.type:
        headlines.append(still_unpaid(ask.states.allocation, whose, number))
        shown.insert(1, table(own(board.citing(number, whose), whose)))
    elif whose and ("outstanding" in data or "notice" in data):
        shown.append(_ledger(ask, whose, data["issued_on"]))
    particulars = particulars_sheet(found)
    shown.append(
        Table(particulars, working=True, folded=bool(shown) or len(particulars.rows) > MOST_PARTICULARS_UNFOLDED)
    )
    anchors: dict[str, list[str]] = {written: [anchor] for written, anchor in _anchors(shown)} | {number: []}
    if amount and shown[0].key == "parts":
        anchors[usd(amount.cents)] = ["#parts", *anchors.get(usd(amount.cents), ())]
    links = [Link(f"The statement of {whose}", f"{member_path(whose)}/statement")] if whose else []
    member = whose or next(iter(sent_to), None)
    return Page(f"Notice {number}", data["text"], headlines, shown, member, links, anchors=anchors)


def _derivation(found: dict[str, Any], sheets: Sequence[Sheet], record: dict[str, Any]) -> Iterator[Table]:
    if parts := parts_sheet(found, record):
        yield Table(parts, key="parts")
    deposits = next((sheet for sheet in sheets if "Counted" in sheet.columns), None)
    working = [sheet for sheet in sheets if sheet is not deposits and "Field" not in sheet.columns]
    yield from (Table(_headed(sheet), working=True, key=f"working_{at}") for at, sheet in enumerate(working, 1))
    if deposits and (days := len(deposits.rows)):
        title = f"Its Required Fund Deposit on {days} Business Day{'s' * (days > 1)}"
        yield Table(replace(deposits, title=title), folded=True, key="deposits")


def _headed(sheet: Sheet) -> Sheet:
    """A screen reader needs a heading for the first column, and for the one of plus signs."""
    kept = [at for at, name in enumerate(sheet.columns) if name or any(row[at] for row in sheet.rows)]
    columns = [sheet.columns[at] or ("Adds" if at else "Step") for at in kept]
    return replace(sheet, columns=columns, rows=[[row[at] for at in kept] for row in sheet.rows])


def _ledger(ask: Ask, member: str, last_day: str) -> Table:
    """What is owed, or is overdue, follows from the account."""
    ledger = own(ledger_sheet(ask.house.source, member), member)
    rows = [row for row in ledger.rows if str(row[0]) <= last_day]
    return replace(table(replace(ledger, title=f"Its ledger, to {last_day}", rows=rows)), working=True)


def _anchors(shown: Sequence[Table]) -> Iterator[tuple[str, str]]:
    """The last for an amount counts: in the first table of working that has it, the last row that arrives at it."""
    for each in reversed(shown):
        for place, row in enumerate(each.sheet.rows if each.working else ()):
            amounts = (cell.cents for cell in row if isinstance(cell, Dollars))
            yield from ((usd(sign * cents), f"#{each.name}-{place}") for cents in amounts for sign in (-1, 1))
