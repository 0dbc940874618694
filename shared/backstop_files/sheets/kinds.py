"""The kinds of file that can be loaded, and the command that each becomes."""

from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple, Protocol

from backstop_files.shapes import Shape
from backstop_files.sheets.reader import Table, read_table
from backstop_files.sheets.reading import Reading

OwnReader = Callable[[Path, Reading], dict[str, Any]]


class TableReader(Protocol):
    def __call__(self, path: Path, row: Shape, reading: Reading, *, subject: str = "") -> Table: ...


class Kind(NamedTuple):
    """A file in a publisher's own layout has a `reader`, as `module:function`, which returns the command's fields.

    One that may be either a publisher's or a plain table has a `table` reader, named in the same way.
    """

    command: str
    reader: str | None = None
    table: str | None = None


KINDS = {
    "members": Kind("member.admit"),
    "deposits": Kind("deposits.record"),
    "collateral": Kind("collateral.record"),
    "payments": Kind("payment.record"),
    "obligations": Kind("cclf.record_obligations"),
    "positions": Kind("margin.record_positions", table="backstop_files.market.tables:read_positions"),
    "securities": Kind("margin.record_securities", table="backstop_files.market.tables:read_securities"),
    "sensitivities": Kind("margin.record_sensitivities"),
    "curves": Kind("margin.record_market_data", "backstop_files.sheets.curves:read_market_data"),
    "rates": Kind("rates.record", "backstop_files.sheets.rates:read_rates"),
}


def kind_of(command: str) -> str | None:
    return next((name for name, kind in KINDS.items() if kind.command == command), None)


def own_reader(command: str) -> OwnReader | None:
    name = next((kind.reader for kind in KINDS.values() if kind.command == command), None)
    return resolve_name(name) if name else None


def table_reader(command: str) -> TableReader:
    name = next((kind.table for kind in KINDS.values() if kind.command == command), None)
    reader: TableReader = resolve_name(name) if name else read_table
    return reader
