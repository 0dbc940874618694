"""Files of positions and of securities, each either a publisher's own or a plain table."""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from backstop.cusips import check_digit_fault
from backstop.failures import Unusable, printable
from backstop_files.market.new_york_fed import read_holdings
from backstop_files.market.treasury import PRICE, read_auctions, read_prices
from backstop_files.shapes import Shape
from backstop_files.sheets.decoding import read_bytes
from backstop_files.sheets.headings import HEADER_WITHIN
from backstop_files.sheets.reader import Table, read_table
from backstop_files.sheets.reading import Reading
from backstop_files.sheets.workbook import is_workbook, read_workbook

Publisher = Callable[[Path, Reading], Table]

_SAMPLE_BYTES = 20_000
# Each is sought in the letters and digits of the file's first lines.
_MARKS: dict[Publisher, re.Pattern[str]] = {
    read_holdings: re.compile(r"(?=.*cusip)(?=.*currentfacevalue)(?=.*inflationcompensation)"),
    read_auctions: re.compile(r"(?=.*cusip)(?=.*securityterm)(?=.*auctiondate)"),
    read_prices: re.compile(r".*912[0-9a-z]{6}marketbased|912[0-9a-z]{6}tips"),
}


def read_positions(path: Path, row: Shape, reading: Reading, *, subject: str = "") -> Table:
    """A row that the house may not recognise carries its number, so that a notice can name it."""
    table = read_position_rows(path, row, reading, subject)
    for (number, _), read in zip(table.places, table.rows, strict=True):
        if fault := check_digit_fault(read.get("security", "")):
            print(printable(f"{table.faults.where(number)}: {read['security']}: {fault}"), file=sys.stderr)
        if fault or not ("kind" in read and ("maturity" in read or "market_value" in read)):
            read["file_row"] = number
    return table


def read_position_rows(path: Path, row: Shape, reading: Reading, subject: str) -> Table:
    publisher = _publisher(path, reading)
    if publisher is None:
        fields = {name: shape for name, shape in row.fields.items() if name != "file_row"}
        return read_table(path, replace(row, fields=fields), reading, subject=subject)
    if publisher is not read_holdings:
        raise Unusable(f"{path} is the Treasury's list of securities, and has no par amounts: load it as securities")
    if row.fields["member"].required:
        raise Unusable(f"{path}: the New York Fed's holdings name no member: give --member")
    return publisher(path, reading)


def read_securities(path: Path, row: Shape, reading: Reading, *, subject: str = "") -> Table:
    return read_priced_securities(path, row, reading, subject)[0]


def read_priced_securities(path: Path, row: Shape, reading: Reading, subject: str) -> tuple[Table, dict[str, Decimal]]:
    """Also the clean prices that the file gives, by security."""
    publisher = _publisher(path, reading)
    table = publisher(path, reading) if publisher else read_table(path, row, reading, subject=subject)
    prices = {read.get("security", ""): Decimal(read[PRICE]) for read in table.rows if PRICE in read}
    table.rows = [{name: value for name, value in read.items() if name in row.fields} for read in table.rows]
    return table, prices


def _publisher(path: Path, reading: Reading) -> Publisher | None:
    """A pipe can be read only once, and so is taken for a plain table, as is a file whose columns are given."""
    if not path.is_file() or reading.column:
        return None
    content = read_bytes(path)
    if is_workbook(content):
        sheets = read_workbook(path, content, reading.sheet).values()
        sample = "".join(cell for rows in sheets for row in rows[:HEADER_WITHIN] for cell in row.cells)
    else:
        sample = content[:_SAMPLE_BYTES].decode("latin-1")
    plain = re.sub("[^0-9a-z]+", "", sample.lower())
    return next((publisher for publisher, mark in _MARKS.items() if mark.match(plain)), None)
