"""The files that `var` and `backtest` share."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeVar

from pydantic import ValidationError

from backstop.contracts.base import Contract
from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.contracts.commands.margin_securities import SecurityRow
from backstop.contracts.problems import problems
from backstop.failures import Unusable, at_most
from backstop.rulebooks.margin import MarginRules
from backstop.rulebooks.rulebook import load_rulebook
from backstop.service import Refusal
from backstop_files.market.tables import read_position_rows, read_priced_securities
from backstop_files.shapes import Shape, shape_of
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


class Placed(NamedTuple):
    """A row of a file of positions. One that could not be read has a `fault` and no `position`."""

    source: str
    number: int
    member: str | None
    security: str | None
    position: PositionRow | None
    fault: str | None


class Held(NamedTuple):
    rows: Rows
    placed: list[Placed]


def gsd_rules() -> MarginRules:
    rules = load_rulebook("ficc").margin
    assert rules is not None
    return rules


def read_history(paths: Iterable[Path], reading: Reading) -> "margin.History":
    history = margin.market_history(read_levels(paths, reading), gsd_rules())
    if not history.days:
        raise Unusable("--curves: no column is a tenor of the Treasury curve, such as 10 Yr")
    return history


def read_contract_rows(path: Path | None, row: type[R], reading: Reading, member: str | None = None) -> list[R]:
    """`member` is for the rows that name none."""
    if path is None:
        return []
    table = read_table(path, _shape(row, member), reading)
    for fields in table.rows:
        if member:
            fields.setdefault("member", member)
        if "tenor" in fields:
            fields["tenor"] = " ".join(fields["tenor"].split())
        if "dv01" in fields:
            fields["dv01"] = _BEYOND_TWELVE_PLACES.sub("", fields["dv01"])
    return table.checked(row)


def read_held(positions: Iterable[Path], sensitivities: Iterable[Path], reading: Reading, member: str | None) -> Held:
    """With a `member`, the rows of others are left out."""
    placed = [row for path in positions for row in _read_placed(path, reading, member) if member in (None, row.member)]
    rows = (row for path in sensitivities for row in read_contract_rows(path, SensitivityRow, reading, member))
    sensitive = [row for row in rows if member in (None, row.member)]
    return Held(Rows([row.position for row in placed if row.position], sensitive), placed)


def sorted_trades(paths: Sequence[Path], reading: Reading) -> tuple[list[Path], list[Path]]:
    """Those of positions, and those of sensitivities, which have a dv01 column."""
    names = list(SensitivityRow.model_fields | PositionRow.model_fields)
    has_dv01 = {path: read_grid(path, names, reading).column("dv01") is not None for path in paths}
    return [path for path in paths if not has_dv01[path]], [path for path in paths if has_dv01[path]]


def read_trades(paths: Iterable[Path], reading: Reading) -> Rows:
    held = read_held(*sorted_trades(list(paths), reading), reading, None)
    if faults := [row.fault for row in held.placed if row.fault]:
        raise Unusable(*at_most(faults))
    return held.rows


def read_master(paths: Iterable[Path], reading: Reading) -> tuple[margin.Master, dict[str, Decimal]]:
    """The security master, in which a later file corrects an earlier one, and the prices that the files give."""
    master: margin.Master = {}
    prices: dict[str, Decimal] = {}
    for path in paths:
        table, own = read_priced_securities(path, shape_of(SecurityRow), reading, "securities")
        try:
            master, prices = margin.master_with(master, table.checked(SecurityRow)), prices | own
        except Refusal as refusal:
            raise Unusable(f"{path}: {refusal}") from None
    return master, prices


def _shape(row: type[Contract], member: str | None) -> Shape:
    shape = shape_of(row)
    return replace(shape, fields=shape.fields | {"member": Shape("text", required=False)}) if member else shape


def _read_placed(path: Path, reading: Reading, member: str | None) -> list[Placed]:
    """A row that cannot be read holds up no other. A fault outside the rows may be in all of them, and does."""
    table = read_position_rows(path, _shape(PositionRow, member), reading, "positions")
    rows = [{"member": member} | fields if member else fields for fields in table.rows]
    read: dict[int, PositionRow] = {}
    for index, fields in enumerate(rows):
        if (number := table.places[index][0]) not in table.unread:
            try:
                read[number] = PositionRow.model_validate_json(json.dumps(fields))
            except ValidationError as error:
                for where, cause in problems(error):
                    table.faults.add(*table.place(index, str(where[0]) if where else None), cause)
    faults = {number: fault for (number, _), fault in sorted(table.faults.found.items(), reverse=True)}
    unsettled = any("ambiguous" in fault for fault in faults.values())
    if not read or unsettled or faults.keys() - {number for number, _ in table.places}:
        table.faults.check()
    return [
        Placed(
            table.faults.source, number, row.get("member"), row.get("security"), read.get(number), faults.get(number)
        )
        for (number, _), row in zip(table.places, rows, strict=True)
    ]


def book_of(*parts: Rows) -> margin.Book:
    return margin.book_of(
        (row for part in parts for row in part.positions), (row for part in parts for row in part.sensitivities)
    )
