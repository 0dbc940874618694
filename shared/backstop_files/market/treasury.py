"""The Treasury's lists of its securities: FedInvest's prices, and TreasuryDirect's auctions."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import dropwhile
from pathlib import Path

from backstop.cusips import is_like_a_cusip
from backstop_files.market.columns import cusips, days, find_columns, kinds, numbers, table_of, written
from backstop_files.sheets.cells import Row
from backstop_files.sheets.decoding import read_bytes
from backstop_files.sheets.delimited import read_delimited
from backstop_files.sheets.faults import Faults
from backstop_files.sheets.grid import Grid, read_grid
from backstop_files.sheets.headings import Fit, heading_key
from backstop_files.sheets.reader import Table
from backstop_files.sheets.reading import Reading
from backstop_files.sheets.workbook import is_workbook, read_workbook

PRICE = "price"

_PRICE_HEADINGS = {
    "security": "CUSIP",
    "kind": "Security Type",
    "coupon": "Rate",
    "maturity": "Maturity Date",
    "call": "Call Date",
    "buy": "Buy",
    "sell": "Sell",
    "close": "End of Day",
}
_PRICE_KINDS = {f"MARKET BASED {kind.upper()}": kind for kind in ("bill", "note", "bond", "frn")} | {"TIPS": "tips"}

_AUCTION_HEADINGS = {"security": "CUSIP", "kind": "Security Type", "maturity": "Maturity Date"}
_IF_ASKED_FOR = {"coupon": "Interest Rate", "index_spread": "Spread", "tips": "TIPS", "frn": "Floating Rate"}
_AUCTION_KINDS = {"Bill": "bill", "CMB": "bill", "Note": "note", "Bond": "bond", "TIPS": "tips", "FRN": "frn"}


def read_prices(path: Path, reading: Reading) -> Table:
    """FedInvest's file has no header. A row's `PRICE` is the day's last, or until there is one the bid."""
    grid = _prices_grid(path, reading)
    columns = find_columns(grid, _PRICE_HEADINGS)
    rates, bids, closes = numbers(grid, columns, "coupon", "sell", "close")
    for row in grid.rows:
        if row.cells[columns["call"]]:
            grid.faults.add(row.number, columns["call"], "a callable bond cannot be priced: take its row out")
    return table_of(
        grid,
        columns,
        security=cusips(grid, columns["security"]),
        kind=kinds(grid, columns["kind"], _PRICE_KINDS),
        maturity=days(grid, columns["maturity"]),
        coupon=[
            written(rate, per=100 if "%" in row.cells[columns["coupon"]] else 1)
            for row, rate in zip(grid.rows, rates, strict=True)
        ],
        **{PRICE: [written(close or bid or None) for bid, close in zip(bids, closes, strict=True)]},
    )


def read_auctions(path: Path, reading: Reading) -> Table:
    """Unless the query asked for more columns, a note or bond has no coupon here, and may be a TIPS or an FRN."""
    grid = read_grid(path, list(_AUCTION_HEADINGS.values()), reading, subject="securities")
    columns = find_columns(grid, _AUCTION_HEADINGS | _IF_ASKED_FOR, optional=list(_IF_ASKED_FOR))
    found = kinds(grid, columns["kind"], _AUCTION_KINDS)
    for exact in {"tips", "frn"} & columns.keys():
        marked = (row.cells[columns[exact]].lower() == "yes" for row in grid.rows)
        found = [exact if is_marked else kind for kind, is_marked in zip(found, marked, strict=True)]
    coupons, spreads = numbers(grid, columns, "coupon", "index_spread")
    if "tips" not in columns and "tips" not in found:
        # With a coupon and nothing to mark it, a TIPS would be priced as a nominal bond.
        coupons = [None] * len(found)
    return table_of(
        grid,
        columns,
        security=cusips(grid, columns["security"]),
        kind=found,
        maturity=days(grid, columns["maturity"]),
        coupon=_percents(coupons),
        index_spread=_percents(spreads),
    )


def _percents(column: Sequence[Decimal | None]) -> list[str | None]:
    return [written(number, per=100) for number in column]


def _prices_grid(path: Path, reading: Reading) -> Grid:
    content, delimiter = read_bytes(path), None
    if is_workbook(content):
        rows = max(
            read_workbook(path, content, reading.sheet).values(), key=lambda sheet: sum(map(_is_security, sheet))
        )
    else:
        rows, delimiter = read_delimited(path, content, reading, lambda row: Fit(_is_security(row), len(row.cells)))
    header, width = Row(0, list(_PRICE_HEADINGS.values())), len(_PRICE_HEADINGS)
    grid = Grid(header, [], [], delimiter, reading, Faults(str(path), header))
    for number, cells in dropwhile(lambda row: not _is_security(row), rows):
        if any(cells[width:]) or (delimiter and len(cells) < width):
            grid.faults.add(number, None, f"FedInvest's rows have {width} cells: {', '.join(header.cells)}")
        else:
            grid.rows.append(Row(number, cells[:width] + [""] * (width - len(cells))))
    return grid


def _is_security(row: Row) -> bool:
    types = {heading_key(name) for name in _PRICE_KINDS}
    return any(map(is_like_a_cusip, row.cells[:1])) or any(heading_key(cell) in types for cell in row.cells[1:2])
