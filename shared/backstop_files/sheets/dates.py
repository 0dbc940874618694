"""A file's dates. The whole file is the evidence for whether the day or the month comes first.

The evidence is a date anywhere that fits one order only; a heading such as `Date (MM/DD/YYYY)`; one order giving a run
of three or more working days where the other scatters over months and weekends; and dots in a file of semicolons.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import pairwise

from backstop_files.sheets.date_forms import ORDERS, readings
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.reading import DateOrder

_DATE_IN_TEXT = re.compile(r"\b[0-9]{1,2}([-/.])[0-9]{1,2}\1(?:[0-9]{4}|[0-9]{2})\b")
_DECLARED: dict[DateOrder, str] = {"mdy": r"\bmm?\W?dd?\W?yy", "dmy": r"\bdd?\W?mm?\W?yy"}
_LONG_WEEKEND_DAYS = 4

Place = tuple[int, int]
Readings = dict[DateOrder, date]


def read_dates(grid: Grid, column: int) -> list[date | None]:
    """A column's dates, one for each of the grid's rows. A cell that is blank or at fault gives None."""
    return dates_at(grid, [((row.number, column), row.cells[column]) for row in grid.rows])


def dates_at(grid: Grid, cells: Sequence[tuple[Place, str]]) -> list[date | None]:
    """The dates of cells that are written alike, each given with its row and column."""
    possible = {cell: readings(cell, grid.from_1904) for cell in {cell for _, cell in cells} if cell}
    orders = [grid.reading.date_order] if grid.reading.date_order else _likely_orders(grid, possible)
    days = {cell: {found[order] for order in orders if order in found} for cell, found in possible.items()}
    settled = {cell: next(iter(found)) for cell, found in days.items() if len(found) == 1}
    asked = False
    for place, cell in cells:
        if not cell or cell in settled:
            continue
        if not possible[cell]:
            grid.faults.add(*place, f"{cell[:40]!r} is not a date")
        elif not days[cell]:
            grid.faults.add(*place, f"{cell} is not in the order of the other dates, {orders[0]} (--date-order)")
        elif not asked:
            choices = (f"--date-order {o} to read {possible[cell][o]}" for o in orders if o in possible[cell])
            grid.faults.add(*place, f"{cell} is ambiguous: give {', or '.join(choices)}")
            asked = True
    return [settled.get(cell) for _, cell in cells]


def _likely_orders(grid: Grid, possible: dict[str, Readings]) -> list[DateOrder]:
    """Each kind of evidence in turn narrows the choice, the surest first."""
    unsure = {cell: found for cell, found in possible.items() if 0 < len(found) < 3 or len(set(found.values())) > 1}
    orders = _allowing_most(ORDERS, unsure.values())
    if not unsure or len(orders) == 1:
        return orders
    labels = " ".join([*grid.captions, *grid.header.cells]).lower()
    orders = [order for order in orders if re.search(_DECLARED.get(order, "$^"), labels)] or orders
    elsewhere = " ".join([labels, *{cell for row in grid.rows for cell in row.cells if cell not in possible}])
    orders = _allowing_most(orders, [readings(found[0]) for found in _DATE_IN_TEXT.finditer(elsewhere)])
    if "dmy" in orders and grid.delimiter == ";" and all("." in cell for cell in unsure):
        return ["dmy"]
    runs = {order: sorted({found[order] for found in possible.values() if order in found}) for order in orders}
    daily = [order for order in orders if _is_daily(runs[order])]
    if len(daily) == 1 and all(_is_scattered(runs[order]) for order in orders if order not in daily):
        return daily
    return orders


def _allowing_most(orders: Iterable[DateOrder], cells: Collection[Readings]) -> list[DateOrder]:
    counts = {order: sum(order in found for found in cells) for order in orders}
    return [order for order, count in counts.items() if count == max(counts.values())]


def _is_daily(days: list[date]) -> bool:
    gaps = ((later - earlier).days for earlier, later in pairwise(days))
    return len(days) >= 3 and all(day.weekday() < 5 for day in days) and max(gaps) <= _LONG_WEEKEND_DAYS


def _is_scattered(days: list[date]) -> bool:
    """Neither working days nor the first of each month."""
    return any(day.weekday() >= 5 for day in days) and any(day.day != 1 for day in days)
