"""Which rows count. Of payments, those that are no receipt are set aside by name. Of any other file, they stop it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import heading_key
from backstop_files.sheets.meanings import Doubt, Verdict, doubts
from backstop_files.sheets.numbers import readings

_CREDITS = re.compile(r"(?:amount|amt)?(?:credits?|cr|moneyin|paidin|receipts?|deposits?)(?:amount|amt)?").fullmatch
_DEBITS = re.compile(r"(?:amount|amt)?(?:debits?|dr|moneyout|paidout|withdrawals?)(?:amount|amt)?").fullmatch


class Aside(NamedTuple):
    """Why a row is no receipt. One that `takes_back` money may be the return of a payment."""

    cause: str
    takes_back: bool


def credit_column(grid: Grid, spare: Collection[int]) -> int | None:
    found = [column for column in spare if _CREDITS(heading_key(grid.header.cells[column]))]
    return found[0] if len(found) == 1 and debit_column(grid, spare) is not None else None


def debit_column(grid: Grid, spare: Collection[int]) -> int | None:
    headed = (column for column in spare if _DEBITS(heading_key(grid.header.cells[column])))
    return next((c for c in headed if all(readings(row.cells[c]) for row in grid.rows if row.cells[c])), None)


def set_aside(grid: Grid, spare: Collection[int], is_receipt: bool, totals: Collection[int]) -> dict[int, Aside]:
    """The rows to pass over, by index. Whatever else is in doubt becomes a fault."""
    found: dict[int, list[Doubt]] = {}
    for index, doubt in doubts(grid, spare, is_receipt):
        if index not in totals:
            found.setdefault(index, []).append(doubt)
    aside = {}
    for index, row_doubts in found.items():
        sure = [doubt for doubt in row_doubts if doubt.verdict not in (Verdict.UNKNOWN, Verdict.SCALED)]
        if is_receipt and sure:
            causes = (f"{doubt.verdict.value} ({grid.header.cells[doubt.column]}: {doubt.cell[:40]})" for doubt in sure)
            takes_back = all(doubt.verdict in (Verdict.DEBIT, Verdict.RETURNED) for doubt in sure)
            aside[index] = Aside(f"it {' and '.join(causes)}", takes_back)
            continue
        for doubt in row_doubts:
            grid.faults.add(grid.rows[index].number, doubt.column, _way_out(grid, doubt))
    return aside


def _way_out(grid: Grid, doubt: Doubt) -> str:
    cell, ignore = doubt.cell[:40], f"--ignore-column '{grid.header.cells[doubt.column]}'"
    if doubt.verdict is Verdict.SCALED:
        return f"the unit is {cell!r}: give --unit to match it, and keep to one unit in a file"
    cause = "may mean that the amount does not count" if doubt.verdict is Verdict.UNKNOWN else None
    sign = "write the amount with its sign, " if doubt.verdict is Verdict.DEBIT else ""
    return (
        f"{cell!r} {cause or f'says that the amount {doubt.verdict.value}'}: {sign}take the row out, "
        f"or give --counts '{cell}' or {ignore} to read it as it stands"
    )
