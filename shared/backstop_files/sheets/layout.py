"""Which column holds which field. A file may instead have a column for each day."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from difflib import get_close_matches

from backstop.failures import Unusable
from backstop_files.shapes import Shape
from backstop_files.sheets import numbers
from backstop_files.sheets.date_forms import readings
from backstop_files.sheets.dates import dates_at
from backstop_files.sheets.grid import Grid
from backstop_files.sheets.headings import columns_named, heading_key
from backstop_files.sheets.meanings import is_telling
from backstop_files.sheets.reading import AS_MARKED
from backstop_files.sheets.receipts import credit_column, debit_column

# Left out, these become the business date, which nothing later would show to be wrong.
_DATED_TODAY = ("date", "since")
_NOT_HELD = re.compile(
    r"[#%]|(?<![a-z])(?:id|no|num|number|code|ref|reference|account|acct|aba|routing|phone|zip|row|line|seq|rank|tier|"
    r"count|date|day|as of|rate|pct|percent|haircut|required|requirement|rfd|excess|deficit|shortfall|"
    r"prior|previous|change)(?![a-z])",
    re.IGNORECASE,
)
_LIKE_A_DAY = re.compile(r"[0-9]")


@dataclass
class Layout:
    """With a column for each day, `days` has their dates and `daily` is the field that they hold.

    `spare` are the columns that are neither read nor ignored by a flag. Receipts may have a column of `debits`.
    """

    columns: dict[str, int]
    daily: str = ""
    days: dict[int, date | None] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    spare: list[int] = field(default_factory=list)
    debits: int | None = None


def find_layout(grid: Grid, fields: dict[str, Shape], is_receipt: bool = False) -> Layout:
    for pair in grid.reading.column:
        if "=" not in pair or heading_key(pair.partition("=")[0]) not in map(heading_key, fields):
            raise Unusable(f"--column {pair}: write FIELD=HEADING, where the fields are {', '.join(fields)}")
    number, headings = grid.header
    named = columns_named(headings, fields, grid.reading)
    for name, places in named.items():
        for place in places[1:]:
            grid.faults.add(number, place, f"a second column for {name}: rename one, or give --column {name}=HEADING")
    layout = Layout({name: places[0] for name, places in named.items()})
    ignored = {"", *map(heading_key, grid.reading.ignore_column)}
    taken = {place for places in named.values() for place in places}
    spare = [place for place, text in enumerate(headings) if place not in taken and heading_key(text) not in ignored]
    _find_days(grid, fields, layout, spare)
    if is_receipt:
        _find_debits(grid, layout, spare)
    unnamed = [place for place, text in enumerate(headings) if not heading_key(text)]
    layout.spare = sorted(
        {*spare, *(p for p in unnamed if headings[p] not in grid.reading.ignore_column)} - {*layout.days}
    )
    amounts = [name for name, shape in fields.items() if shape.kind == "dollars"]
    # Where a row is the sum of whichever amounts it has, one that is left out makes it short.
    any_will_do = bool(amounts) and not any(shape.required for shape in fields.values() if shape.kind == "dollars")
    absent = {name: fields[name] for name in fields if name not in layout.columns and name != layout.daily}
    told = {heading_key(pair.partition("=")[0]) for pair in grid.reading.column}
    for place in spare:
        if place in layout.days:
            continue
        if meant := _probably_meant(grid, place, absent):
            advice = f"--column '{meant}={headings[place]}' if so, or --ignore-column '{headings[place]}'"
            grid.faults.add(number, place, f"is this column {meant}? Give {advice}")
            del absent[meant]
        elif "member" in fields and fields.keys().isdisjoint(_DATED_TODAY) and _holds_several_days(grid, place):
            advice = f"keep one day's rows, or give --ignore-column '{headings[place]}' to load them all as today's"
            grid.faults.add(number, place, f"the rows are of several days: {advice}")
        elif any_will_do and "cash" in fields and _holds_money(grid, place, layout, amounts):
            mapped = [f"--column '{name}={headings[place]}'" for name in amounts if name in absent]
            advice = f"give {' or '.join(mapped)}" if mapped else f"add it to {' or '.join(amounts)}"
            cause = f"this column holds amounts, and would be left out: {advice}, or --ignore-column"
            grid.faults.add(number, place, f"{cause} '{headings[place]}'")
        if not (amounts and is_telling(headings[place])):
            layout.passed_over.append(headings[place])
    for name, shape in absent.items():
        if shape.required or heading_key(name) in told:
            grid.faults.add(number, None, f"there is no column {name} (--column {name}=HEADING names it)")
    if any_will_do and all(name in absent for name in amounts):
        grid.faults.add(number, None, f"there is no column {' or '.join(amounts)} (--column FIELD=HEADING names one)")
    return layout


def _find_debits(grid: Grid, layout: Layout, spare: list[int]) -> None:
    if "amount" not in layout.columns and (credits := credit_column(grid, spare)) is not None:
        layout.columns["amount"] = credits
        spare.remove(credits)
    if (debits := debit_column(grid, spare)) is not None:
        layout.debits = debits
        spare.remove(debits)


def _holds_money(grid: Grid, place: int, layout: Layout, amounts: list[str]) -> bool:
    """Whether a column has amounts of its own: not ids or other figures, and not the total of those that are read."""
    if _NOT_HELD.search(grid.header.cells[place]):
        return False
    read = [layout.columns[name] for name in amounts if name in layout.columns]
    rows = [(_figure(row.cells[place]), row.cells) for row in grid.rows if row.cells[place]]
    figures = [(figure, cells) for figure, cells in rows if figure is not None and "%" not in cells[place]]
    is_total = all(figure == sum(_figure(cells[column]) or 0 for column in read) for figure, cells in figures)
    return 2 * len(figures) >= len(rows) and any(figure for figure, _ in figures) and not is_total


def _figure(cell: str) -> Decimal | None:
    return next(iter(numbers.readings(cell).values()), None)


def _holds_several_days(grid: Grid, place: int) -> bool:
    is_date = bool(columns_named([grid.header.cells[place]], ["date"], AS_MARKED))
    return is_date and sum(bool(readings(cell)) for cell in {row.cells[place] for row in grid.rows}) > 1


def _find_days(grid: Grid, fields: dict[str, Shape], layout: Layout, spare: list[int]) -> None:
    amounts = [name for name, shape in fields.items() if shape.required and shape.kind == "dollars"]
    number, headings = grid.header
    if "date" not in fields or len(amounts) != 1 or {"date", *amounts} & layout.columns.keys():
        return
    if any(readings(headings[place]) for place in spare):
        places = [place for place in spare if _LIKE_A_DAY.search(headings[place])]
        days = dates_at(grid, [((number, place), headings[place]) for place in places])
        layout.daily, layout.days = amounts[0], dict(zip(places, days, strict=True))


def _probably_meant(grid: Grid, place: int, absent: dict[str, Shape]) -> str | None:
    """A field that is left out takes its default, so a column that may be one is never passed over in silence."""
    key = heading_key(grid.header.cells[place])
    for name, shape in absent.items():
        if key not in ("note", "notes") and get_close_matches(key, [heading_key(name)], cutoff=0.8):
            return name
        if shape.kind == "dollars" and heading_key(name) in key:
            return name
        if name in _DATED_TODAY and shape.kind == "date":
            sample = [row.cells[place] for row in grid.rows[:20] if row.cells[place]]
            if sample and all(readings(cell) and not re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", cell) for cell in sample):
                return name
    return None
