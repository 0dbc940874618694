"""The one reader of tables."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from backstop.contracts.base import Contract
from backstop.contracts.problems import problems
from backstop.failures import Unusable, printable
from backstop_files.shapes import Shape
from backstop_files.sheets.faults import Faults
from backstop_files.sheets.grid import Grid, read_grid
from backstop_files.sheets.layout import Layout, find_layout
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_files.sheets.receipts import Aside, set_aside
from backstop_files.sheets.splits import check_commas, check_quotes
from backstop_files.sheets.totals import check_totals, prepare_totals
from backstop_files.sheets.values import read_values

RECEIPTS = "payments"

R = TypeVar("R", bound=Contract)


@dataclass
class Table:
    """Rows as they go on the wire, less the cells at fault in the rows numbered in `unread`.

    A place is a row's number, and the column of its day if there is one for each. The rows of a file of receipts
    that are none are `aside`, each with its number.
    """

    faults: Faults
    layout: Layout
    rows: list[dict[str, Any]] = field(default_factory=list)
    places: list[tuple[int, int | None]] = field(default_factory=list)
    unread: set[int] = field(default_factory=set)
    aside: list[tuple[int, dict[str, Any], Aside]] = field(default_factory=list)

    def place(self, index: int, name: str | None = None) -> tuple[int, int | None]:
        """The row and column from which a field of one of the rows came."""
        number, day_column = self.places[index]
        return number, self.layout.columns.get(name or "", day_column)

    def checked(self, row: type[R]) -> list[R]:
        """The rows as contracts. It fails with every fault found so far."""
        rows = []
        try:
            rows = TypeAdapter(list[row]).validate_json(json.dumps(self.rows))  # type: ignore[valid-type]
        except ValidationError as error:
            for (index, *where), cause in problems(error):
                if self.places[int(index)][0] not in self.unread:
                    self.faults.add(*self.place(int(index), str(where[0]) if where else None), cause)
        self.faults.check()
        return rows


def read_table(path: Path, row: Shape, reading: Reading = AS_MARKED, *, subject: str = "") -> Table:
    """The caller may add faults of its own, and must then check them."""
    names = sorted(row.fields, key=lambda name: (name != "member", not row.fields[name].required))
    required = [name for name in names if row.fields[name].required]
    has_figures, is_receipt = any(s.kind in ("dollars", "decimal") for s in row.fields.values()), subject == RECEIPTS
    grid = read_grid(path, names, reading, subject=subject, needed=_needed(row, required) if has_figures else ())
    layout = find_layout(grid, row.fields, is_receipt)
    lacking = set(required) - {*layout.columns, layout.daily, "date" if layout.days else ""}
    if lacking or (grid.header.number, -1) in grid.faults.found:
        grid.faults.check()
    check_quotes(grid)
    for number in () if reading.hidden_rows else grid.hidden:
        grid.faults.add(number, None, "the row is hidden: give --hidden-rows read, or --hidden-rows skip")
    if layout.passed_over:
        print(printable(f"{path}: columns not read: {', '.join(layout.passed_over)}"), file=sys.stderr)
    table = Table(grid.faults, layout)
    key = layout.columns.get(names[0], 0)
    for number, day_column, values, aside in _records(grid, layout, row.fields, key, is_receipt):
        record = {name: values[name] for name in row.fields if values.get(name) is not None}
        if aside:
            table.aside.append((number, record, aside))
            continue
        table.rows.append(record)
        table.places.append((number, day_column))
    for name, column in layout.columns.items():
        for (number, _), read in zip(table.places, table.rows, strict=True) if row.fields[name].required else ():
            if name not in read:
                table.faults.add(number, column, "the cell is empty")
    table.unread = {number for number, _ in table.faults.found}
    if not table.rows and not table.aside and not table.faults.found:
        raise Unusable(f"{table.faults.where(grid.header.number)}: there are no rows below the header")
    return table


def _needed(row: Shape, required: list[str]) -> list[str]:
    """The headings that make a sheet a table of this kind: those that are required, and at least one figure."""
    figures = [name for name, shape in row.fields.items() if shape.kind in ("dollars", "decimal")]
    return required if set(required) & set(figures) else [*required, figures[0]]


def _records(
    grid: Grid, layout: Layout, fields: dict[str, Shape], key: int, is_receipt: bool
) -> Iterator[tuple[int, int | None, dict[str, Any], Aside | None]]:
    shapes = {column: (name, fields[name]) for name, column in layout.columns.items()}
    if layout.days:
        shapes |= dict.fromkeys(layout.days, (layout.daily, fields[layout.daily]))
    if layout.debits is not None:
        shapes[layout.debits] = "debit", fields["amount"]
    money, decimals = ([c for c, (_, shape) in shapes.items() if shape.kind == kind] for kind in ("dollars", "decimal"))
    summed = money or decimals
    candidates = prepare_totals(grid, key, summed, list(shapes))
    check_commas(grid, money)
    values = read_values(grid, shapes, layout.spare)
    totals = check_totals(grid, candidates, {column: values[column] for column in summed})
    aside = set_aside(grid, layout.spare, is_receipt, totals) if summed else {}
    for index, (number, _) in enumerate(grid.rows):
        if index in totals:
            continue
        record = {name: values[column][index] for name, column in layout.columns.items()}
        if layout.debits is not None and (debit := values[layout.debits][index]) not in (None, "0.00"):
            if record["amount"] not in (None, "0.00", debit):
                grid.faults.add(number, layout.debits, "the row has both a credit and a debit: give each a row")
            record["amount"] = debit
            aside.setdefault(index, Aside(f"it is a debit ({grid.header.cells[layout.debits]})", True))
        if not layout.days:
            yield number, None, record, aside.get(index)
        for column, day in layout.days.items():
            if values[column][index] is not None:
                daily = {"date": day and day.isoformat(), layout.daily: values[column][index]}
                yield number, column, record | daily, None
