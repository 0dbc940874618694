"""Columns that are no field, and yet change what a row's amount means: direction, status, currency and unit."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from enum import Enum
from typing import NamedTuple

from backstop_files.sheets.currencies import DOLLARS, FOREIGN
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


def _words(alternatives: str) -> Callable[[str], object]:
    return re.compile(rf"(?:{alternatives})", re.IGNORECASE).fullmatch


_FLOW = r"(?:(?:fed)?wire|ach|transfer|payment|funds|money|book)"
_CREDIT = _words(
    rf"c|cr\.?|crdt|cdt|\+|i|(?:{_FLOW} ?)*(?:credit(?:ed)?|in|incoming|inbound|inward|inflow|receipt|received?|"
    rf"deposit)(?: {_FLOW})*|long|buy|bought|b|l"
)
_DEBIT = _words(
    rf"d[rb]\.?|dbi?t|(?:{_FLOW} ?)*(?:debit(?:ed)?|out|outgoing|outbound|outward|outflow|withdrawal|refund(?:ed)?|"
    rf"disbursement|paid out)(?: {_FLOW})*|short|sell|sold"
)
_DEBIT_LETTER = _words(r"d|o|s|-|\u2212")
_RETURNED = _words(r"(?:\w+ ){0,2}(?:return(?:ed)?|rtn|revers(?:ed|al)|recall(?:ed)?|bounced|charge ?back)\b.{0,40}")
_UNSETTLED = _words(
    rf"(?:{_FLOW} )?(?:reject(?:ed)?|rjct|fail(?:ed|ure)?|declined|cancell?ed|canc|void(?:ed)?|pending|pdng|queued|"
    r"(?:on )?hold|held|unpaid|unsettled|unconfirmed|expected|scheduled|deleted|duplicate|in progress|processing|"
    r"awaiting|not (?:yet )?(?:paid|received|settled|booked|cleared))\b.{0,40}"
)
_SETTLED = _words(
    r"settled|booked|book|posted|paid(?: in full| late| on time)?|(?:part(?:ly|ial|ially)?)(?: paid)?|received|cleared|"
    r"completed?|confirmed|processed|credited|success(?:ful)?|succeeded|ok|done|final|accepted|acsc|accc|executed|"
    r"matched|reconciled|applied|approved|verified|checked|valid|active|closed|late|on time|y|yes|true"
)
_YES, _NO = _words(r"y|yes|true|1|x"), _words(r"n|no|false|0|-")

# Headings, as `heading_key` gives them.
_DIRECTION = _words(
    r"(?:(?:debit|dr|db|dbt|d)(?:or)?(?:credit|cr|cdt|c)|(?:credit|cr|cdt|c)(?:or)?(?:debit|dr|db|dbt|d)|inout|"
    r"\w*direction|sign|flow|longshort|ls|buysell|side)(?:indicator|ind|flag|mark|code)?"
)
_STATUS = _words(r"(?:payment|wire|transaction|txn|settlement|booking|entry|transfer|bank)?(?:status|sts)(?:code)?")
_CURRENCY = _words(r"(?:payment|transaction|txn|amount|settlement|account|iso)?(?:currency|ccy|curr?|crncy)(?:code)?")
_UNIT = _words(r"(?:amount)?(?:units?|scale|multiplier)")
_UNDONE = _words(r"(?:is)?(?:return(?:ed)?|revers(?:ed|al)|rvsl)(?:indicator|ind|flag)?")
_STOPPED = _words(r"(?:is)?(?:rejected|cancell?ed|void(?:ed)?|failed|pending|deleted)(?:flag)?")
_DONE = _words(r"(?:is)?(?:settled|cleared|booked|posted|received|confirmed)(?:flag)?")
# These describe somebody or something else, whatever words they hold.
_ASIDE = re.compile(r"name|member|participant|bank|counterparty|city|country|original|instructed|^by|by$|user|desk")
_SCALES = {"thousands": r"thousands?|\W*000s?|k|1,?000", "millions": r"millions?|m[mn]?", "billions": r"billions?|bn?"}


def is_telling(heading: str) -> bool:
    return any(names(heading_key(heading)) for names in (_DIRECTION, _STATUS, _CURRENCY, _UNIT, _UNDONE, _STOPPED))


def doubts(grid: Grid, spare: Collection[int], is_receipt: bool) -> Iterator[tuple[int, Doubt]]:
    """Each row, by index, whose amount is not simply dollars in hand. Of receipts, every status must be known."""
    for column in spare:
        cells = {row.cells[column] for row in grid.rows}
        judge = _judge(grid, heading_key(grid.header.cells[column].replace("+/-", "sign")), cells, is_receipt)
        verdicts = {cell: verdict for cell in cells if (verdict := judge(cell)) is not Verdict.COUNTS}
        for index, row in enumerate(grid.rows if verdicts else ()):
            if (cell := row.cells[column]) in verdicts:
                yield index, Doubt(column, cell, verdicts[cell])


def _judge(grid: Grid, heading: str, cells: set[str], is_receipt: bool) -> Callable[[str], Verdict]:
    told = {word.casefold() for word in grid.reading.counts}
    stated = any(_SETTLED(cell) or _CREDIT(cell) for cell in cells)
    lettered, coded = {cell.upper() for cell in cells} == {"C", "D"}, _is_a_code(cells)
    otherwise = Verdict.UNKNOWN if is_receipt else Verdict.COUNTS

    def judge(cell: str) -> Verdict:
        if cell.casefold() in told:
            return Verdict.COUNTS
        cell = unicodedata.normalize("NFKC", cell).rstrip(".")
        if _CURRENCY(heading):
            return _by_currency(cell)
        if _UNIT(heading):
            return _by_unit(cell, grid.reading.unit)
        if _UNDONE(heading) and _YES(cell):
            return Verdict.RETURNED
        if (_STOPPED(heading) and _YES(cell)) or (_DONE(heading) and _NO(cell)):
            return Verdict.UNSETTLED
        if _DIRECTION(heading) or (is_receipt and _STATUS(heading)):
            if _DIRECTION(heading) and _DEBIT_LETTER(cell):
                return Verdict.DEBIT
            known = _CREDIT(cell) or _SETTLED(cell) or (not cell and not stated)
            return _by_word(cell) or (Verdict.COUNTS if known else otherwise)
        if _ASIDE.search(heading):
            return Verdict.COUNTS
        if cell in ("D", "d") and is_receipt and lettered:
            return Verdict.UNKNOWN
        # Under any other heading a word may be a mere remark, so it stops the load and settles nothing.
        verdict = _by_word(cell)
        return Verdict.UNKNOWN if verdict and not coded and is_receipt else verdict or Verdict.COUNTS

    return judge if is_receipt or is_telling(heading) or coded else lambda cell: Verdict.COUNTS


def _is_a_code(cells: set[str]) -> bool:
    """Whether a column holds nothing but directions, statuses or currencies."""
    known = (_by_word(cell) or _CREDIT(cell) or _SETTLED(cell) or DOLLARS.fullmatch(cell) for cell in cells if cell)
    return all(known) and all(cell.count(" ") < 3 for cell in cells)


def _by_word(cell: str) -> Verdict | None:
    for matches, verdict in (
        (_UNSETTLED, Verdict.UNSETTLED),
        (_RETURNED, Verdict.RETURNED),
        (_DEBIT, Verdict.DEBIT),
        (FOREIGN.fullmatch, Verdict.FOREIGN),
    ):
        if matches(cell):
            return verdict
    return None


def _by_currency(cell: str) -> Verdict:
    if not cell or DOLLARS.fullmatch(cell):
        return Verdict.COUNTS
    return Verdict.FOREIGN if FOREIGN.search(cell) or re.fullmatch("[A-Z]{3}", cell) else Verdict.UNKNOWN


def _by_unit(cell: str, unit: str | None) -> Verdict:
    if FOREIGN.search(cell):
        return Verdict.FOREIGN
    plain = re.sub(r"(?i)usd|us\$|\$|\bin\b|of dollars|[() ]", "", cell)
    named = next((name for name, words in _SCALES.items() if _words(words)(plain)), None)
    stated = named or ("cents" if plain.lower() == "cents" else "dollars" if DOLLARS.fullmatch(cell) else None)
    agrees = stated == (unit or "dollars") if stated else unit or not SCALE.search(cell)
    return Verdict.COUNTS if agrees else Verdict.SCALED
