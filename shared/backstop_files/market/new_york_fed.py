"""The New York Fed's list of the System Open Market Account's holdings."""

import sys
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

from backstop.failures import printable
from backstop_files.market.columns import cusips, days, find_columns, kinds, numbers, table_of, written
from backstop_files.sheets.grid import Grid, read_grid
from backstop_files.sheets.reader import Table
from backstop_files.sheets.reading import Reading
from backstop_files.sheets.units import check_unit

_HEADINGS = {
    "security": "CUSIP",
    "as_of": "As Of Date",
    "kind": "Security Type",
    "maturity": "Maturity Date",
    "index_spread": "Spread (%)",
    "coupon": "Coupon (%)",
    "market_value": "Current Face Value",
    "par": "Par Value",
    "index_ratio": "Inflation Compensation",
}
_KINDS = {
    "Bills": "bill",
    "NotesBonds": "note",
    "FRNs": "frn",
    "TIPS": "tips",
    "Agency Debts": "agency",
    "MBS": "mbs",
    "CMBS": "cmbs",
}
_UNITS = {"thousands": 10**3, "millions": 10**6, "billions": 10**9}


def read_holdings(path: Path, reading: Reading) -> Table:
    """Positions with no member. The file gives no prices, so a mortgage's current face stands for its value."""
    grid = read_grid(path, list(_HEADINGS.values()), reading, subject="positions")
    columns = find_columns(grid, _HEADINGS)
    _check_one_day(grid, columns["as_of"])
    check_unit(grid, [columns["par"], columns["market_value"]], ())
    unit = _UNITS.get(reading.unit or "", 1)
    spreads, coupons, faces, pars, gains = numbers(
        grid, columns, "index_spread", "coupon", "market_value", "par", "index_ratio"
    )
    return table_of(
        grid,
        columns,
        security=cusips(grid, columns["security"]),
        kind=kinds(grid, columns["kind"], _KINDS),
        maturity=days(grid, columns["maturity"]),
        coupon=[written(coupon, per=100) for coupon in coupons],
        index_spread=[written(spread, per=100) for spread in spreads],
        index_ratio=[
            written(1 + gain / par) if par and gain is not None else None for par, gain in zip(pars, gains, strict=True)
        ],
        par=[_dollars(par, unit) for par in pars],
        market_value=[_dollars(face, unit) for face in faces],
    )


def _check_one_day(grid: Grid, column: int) -> None:
    """Two weeks' lists in one file would be read as a book of twice the size."""
    found = days(grid, column)
    for row, day in zip(grid.rows, found, strict=True):
        if day != found[0]:
            grid.faults.add(row.number, column, f"the first row is as of {found[0]}: keep one day's rows")
    print(printable(f"{grid.faults.source}: the New York Fed's holdings as of {found[0]}"), file=sys.stderr)


def _dollars(amount: Decimal | None, unit: int) -> str | None:
    """A mortgage's current face is its original face times a factor, and so has parts of a cent."""
    return None if amount is None else f"{(amount * unit * 100).to_integral_value(ROUND_HALF_UP) / 100:.2f}"
