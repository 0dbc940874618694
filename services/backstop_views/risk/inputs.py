"""The files that `var` and `backtest` share."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeVar

from backstop.contracts.base import Contract
from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.failures import Unusable
from backstop.rulebooks.margin import MarginRules
from backstop.rulebooks.rulebook import load_rulebook
from backstop_files.shapes import shape_of
from backstop_files.sheets.curves import read_levels
from backstop_files.sheets.grid import read_grid
from backstop_files.sheets.reader import read_table
from backstop_files.sheets.reading import Reading
from backstop_margin import queries as margin

R = TypeVar("R", bound=Contract)

# A vendor that prints a double in full gives more places than a contract's number has. They are noise.
_BEYOND_TWELVE_PLACES = re.compile(r"(?<=\.[0-9]{12})[0-9]+")


class Rows(NamedTuple):
    positions: list[PositionRow]
    sensitivities: list[SensitivityRow]


def gsd_rules() -> MarginRules:
    rules = load_rulebook("ficc").margin
    assert rules is not None
    return rules


def read_history(paths: Iterable[Path], reading: Reading) -> "margin.History":
    history = margin.market_history(read_levels(paths, reading), gsd_rules())
    if not history.days:
        raise Unusable("--curves: no column is a tenor of the Treasury curve, such as 10 Yr")
    return history


def read_contract_rows(path: Path | None, row: type[R], reading: Reading) -> list[R]:
    if path is None:
        return []
    table = read_table(path, shape_of(row), reading)
    for fields in table.rows:
        if "tenor" in fields:
            fields["tenor"] = " ".join(fields["tenor"].split())
        if "dv01" in fields:
            fields["dv01"] = _BEYOND_TWELVE_PLACES.sub("", fields["dv01"])
    return table.checked(row)


def read_trades(paths: Iterable[Path], reading: Reading) -> Rows:
    """A file holds sensitivities if it has a dv01 column, and otherwise positions."""
    trades = Rows([], [])
    for path in paths:
        names = list(SensitivityRow.model_fields | PositionRow.model_fields)
        if read_grid(path, names, reading).column("dv01") is None:
            trades.positions.extend(read_contract_rows(path, PositionRow, reading))
        else:
            trades.sensitivities.extend(read_contract_rows(path, SensitivityRow, reading))
    return trades


def book_of(*parts: Rows) -> margin.Book:
    return margin.book_of(
        (row for part in parts for row in part.positions), (row for part in parts for row in part.sensitivities)
    )
