"""CSV and its kin."""

import csv
import io
import re
import sys
from collections.abc import Callable
from itertools import chain, islice
from pathlib import Path

from backstop.failures import Unusable, printable
from backstop_files.limits import check_cells, check_lines, check_shape
from backstop_files.sheets.cells import Row, tidy
from backstop_files.sheets.decoding import UnknownEncoding, decode
from backstop_files.sheets.headings import HEADER_WITHIN, Fit
from backstop_files.sheets.reading import DELIMITERS, Reading

_DECLARED = re.compile(r'\A"?sep=([^" \n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_LINE = re.compile(r".*\n|.+")
# An open quotation mark swallows every row after it, and this last one with them.
_END = "\uffff"


def read_delimited(path: Path, content: bytes, reading: Reading, fit: Callable[[Row], Fit]) -> tuple[list[Row], str]:
    """The rows that are not blank, and the delimiter: the one under which some row best fits as a header."""
    check_lines(path, content, "".join(DELIMITERS.values()).encode())
    lines = max(content.count(b"\n"), content.count(b"\r"))
    check_cells(path, lines + max(content.count(mark.encode()) for mark in DELIMITERS.values()))
    check_shape(path, rows=lines)
    text = _CODE_FENCE.sub("", _text(path, content, reading)).rstrip("\x1a")
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    delimiter = DELIMITERS[reading.delimiter] if reading.delimiter else declared[1] if declared else None

    def best_fit(mark: str) -> Fit:
        rows = islice(csv.reader(io.StringIO(text[:100_000]), delimiter=mark, skipinitialspace=True), HEADER_WITHIN)
        return max((fit(Row(0, [*map(tidy, cells)])) for cells in rows), default=Fit())

    delimiter = delimiter or max(DELIMITERS.values(), key=best_fit)
    return _rows(path, text, delimiter), delimiter


def _text(path: Path, content: bytes, reading: Reading) -> str:
    try:
        text, guess = decode(content, reading.encoding)
    except UnknownEncoding as error:
        advice = ", or ".join(f"--encoding {page} to read {word}" for page, word in error.advice.items())
        raise Unusable(
            f"{path}: row {error.line}: {error}. Save it as UTF-8, or give {advice or '--encoding'}"
        ) from None
    if guess:
        print(printable(f"{path}: read as {guess}. If that is wrong, give --encoding"), file=sys.stderr)
    return text


def _rows(path: Path, text: str, delimiter: str) -> list[Row]:
    lines = chain((line[0] for line in _LINE.finditer(text)), [_END])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, number = [], 0
    try:
        for number, cells in enumerate(reader, 1):
            check_shape(path, columns=len(cells))
            if any(tidied := [*map(tidy, cells)]):
                rows.append(Row(number, tidied))
    except csv.Error:
        cause = (
            f"a quotation mark is never closed, or a cell is over the limit of {csv.field_size_limit():,} characters"
        )
        raise Unusable(f"{path}: row {number + 1}: {cause}") from None
    if rows[-1].cells != [_END]:
        raise Unusable(f"{path}: row {number}: a quotation mark is never closed")
    return rows[:-1]
