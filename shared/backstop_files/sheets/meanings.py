"""Columns that are no field, and yet change what a row's amount means: direction, status, currency and unit."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from enum import Enum
from functools import partial
from typing import NamedTuple

from backstop_files.sheets import vocabulary as words
from backstop_files.sheets.currencies import CODE_OR_SIGN, DOLLARS, FOREIGN
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import SCALE, heading_key


class Verdict(Enum):
    COUNTS = "counts"
    UNKNOWN = "is not understood"
    DEBIT = "is a debit"
    RETURNED = "was returned"
    UNSETTLED = "has not settled"
    FOREIGN = "is not in US dollars"
    SCALED = "is not in dollars"


class Doubt(NamedTuple):
    column: int
    cell: str
    verdict: Verdict


Judge = Callable[[str], Verdict]


def is_telling(heading: str) -> bool:
    known = words.DIRECTION, words.STATUS, words.CURRENCY, words.UNIT, words.IS_RETURNED, words.IS_STOPPED
    return any(names(heading_key(heading)) for names in known)


def doubts(grid: Grid, spare: Collection[int], is_receipt: bool) -> Iterator[tuple[int, Doubt]]:
    """Each row, by index, whose amount is not simply dollars in hand."""
    told = {word.casefold() for word in grid.reading.counts}
    for column in spare:
        cells = {row.cells[column] for row in grid.rows}
        plain = {cell: unicodedata.normalize("NFKC", cell).rstrip(".") for cell in cells}
        heading = heading_key(grid.header.cells[column].replace("+/-", "sign"))
        if (judge := _judge(heading, {*plain.values()}, is_receipt, grid.reading.unit)) is None:
            continue
        verdicts = {cell: judge(plain[cell]) for cell in cells if cell.casefold() not in told}
        for index, row in enumerate(grid.rows):
            if (verdict := verdicts.get(row.cells[column], Verdict.COUNTS)) is not Verdict.COUNTS:
                yield index, Doubt(column, row.cells[column], verdict)


def _judge(heading: str, cells: set[str], is_receipt: bool, unit: str | None) -> Judge | None:
    """A column is known by its heading, or else by holding nothing but such words, with one that counts among them."""
    some_count = any(map(_counts, cells))
    if words.CURRENCY(heading):
        return _by_currency
    if words.UNIT(heading):
        return partial(_by_unit, unit)
    if words.DIRECTION(heading) or words.STATUS(heading):
        # Of receipts every word must be known, and a blank must not stand where other rows have a word that counts.
        allowed = {cell for cell in cells if not is_receipt or (not cell and not some_count)}
        return partial(_by_code, allowed, bool(words.DIRECTION(heading)))
    # Beside other kinds of amount, a column headed Pending or Return may be a figure of its own.
    for names, is_set, verdict in _FLAGS if is_receipt or all(words.YES(c) or words.NO(c) for c in cells if c) else ():
        if names(heading):
            return lambda cell: verdict if is_set(cell) else Verdict.COUNTS
    if words.OF_SOMETHING_ELSE(heading):
        return None
    if is_receipt and {cell.upper() for cell in cells} == {"C", "D"}:
        return lambda cell: Verdict.UNKNOWN if cell.upper() == "D" else Verdict.COUNTS
    are_codes = all(cell.count(" ") < 2 and (_counts(cell) or _by_word(cell)) for cell in cells if cell)
    if some_count and are_codes and not words.REMARKS(heading):
        return partial(_by_code, cells, False)
    return _by_remark if is_receipt or heading.endswith("type") else None


def _is_filled(cell: str) -> bool:
    return bool(cell) and not words.NO(cell) and cell.lower() not in ("n/a", "none", "0.00")


_FLAGS: list[tuple[Callable[[str], object], Callable[[str], object], Verdict]] = [
    (words.IS_RETURNED, _is_filled, Verdict.RETURNED),
    (words.IS_STOPPED, _is_filled, Verdict.UNSETTLED),
    (words.IS_SETTLED, words.NO, Verdict.UNSETTLED),
    (words.IS_DEBIT, words.YES, Verdict.DEBIT),
    (words.IS_CREDIT, words.NO, Verdict.DEBIT),
]


def _counts(cell: str) -> bool:
    return bool(words.CREDIT(cell) or words.SETTLED(cell) or DOLLARS.fullmatch(cell))


def _by_word(cell: str) -> Verdict | None:
    for matches, verdict in (
        (words.UNSETTLED, Verdict.UNSETTLED),
        (words.RETURNED, Verdict.RETURNED),
        (words.DEBIT, Verdict.DEBIT),
        (FOREIGN.fullmatch, Verdict.FOREIGN),
    ):
        if matches(cell):
            return verdict
    return None


def _by_code(allowed: set[str], is_direction: bool, cell: str) -> Verdict:
    if is_direction and words.DEBIT_LETTER(cell):
        return Verdict.DEBIT
    return _by_word(cell) or (Verdict.COUNTS if _counts(cell) or cell in allowed else Verdict.UNKNOWN)


def _by_remark(cell: str) -> Verdict:
    """A remark may stop the load, but settles nothing."""
    return Verdict.UNKNOWN if words.ALARM(cell) or CODE_OR_SIGN.fullmatch(cell) else Verdict.COUNTS


def _by_currency(cell: str) -> Verdict:
    if not cell or DOLLARS.fullmatch(cell):
        return Verdict.COUNTS
    return Verdict.FOREIGN if FOREIGN.search(cell) or re.fullmatch("[A-Z]{3}", cell) else Verdict.UNKNOWN


def _by_unit(unit: str | None, cell: str) -> Verdict:
    if FOREIGN.search(cell):
        return Verdict.FOREIGN
    plain = re.sub(r"(?i)usd|us\$|\$|\bin\b|of dollars|[() ]", "", cell)
    named = next((name for name, spelt in words.SCALES.items() if spelt(plain)), None)
    stated = named or ("dollars" if DOLLARS.fullmatch(cell) else None)
    agrees = stated == (unit or "dollars") if stated else unit or not SCALE.search(cell)
    return Verdict.COUNTS if agrees else Verdict.SCALED
