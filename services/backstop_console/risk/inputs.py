"""The files and flags that `var` and `backtest` share."""

import json
import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import typer
from pydantic import TypeAdapter, ValidationError

from backstop.contracts.base import Contract
from backstop.contracts.commands.margin_parameters import Confidence, SetModel
from backstop.contracts.commands.margin_positions import PositionRow, SensitivityRow
from backstop.contracts.fields import Day
from backstop.contracts.problems import problems
from backstop.rulebooks.margin import MarginRules
from backstop.rulebooks.rulebook import load_rulebook
from backstop_console.failures import Unusable
from backstop_console.risk.curves import read_levels
from backstop_console.shapes import shape_of
from backstop_console.sheets.grid import read_grid
from backstop_console.sheets.reader import read_table
from backstop_console.sheets.reading import Reading
from backstop_margin.holdings import Holdings, by_portfolio, positions_of
from backstop_margin.model.history import History

R = TypeVar("R", bound=Contract)
Book = dict[str, dict[str, Holdings]]
"""Each member's Margin Portfolios."""

Curves = Annotated[
    list[Path],
    typer.Option("--curves", metavar="FILE", help="Treasury par yields as published, or spreads. Repeat it for each."),
]
ConfidenceLevel = Annotated[str | None, typer.Option("--confidence", metavar="NUMBER", help="Else 0.99.")]
StressStart = Annotated[
    str | None, typer.Option("--stress-start", metavar="YYYY-MM-DD", help="The first day of a stress period to add.")
]
StressEnd = Annotated[str | None, typer.Option("--stress-end", metavar="YYYY-MM-DD", help="Its last day.")]
SENSITIVITIES_HELP = "Rows of member, tenor, dv01 and perhaps portfolio."

# A vendor that prints a double in full gives more places than a contract's number has. They are noise.
_BEYOND_TWELVE_PLACES = re.compile(r"(?<=\.[0-9]{12})[0-9]+")


class Rows(NamedTuple):
    positions: list[PositionRow]
    sensitivities: list[SensitivityRow]


def gsd_rules() -> MarginRules:
    rules = load_rulebook("ficc").margin
    assert rules is not None
    return rules


def day_flag(flag: str, text: str) -> date:
    day: date = _checked(flag, Day, text)
    return day


def confidence_flag(text: str | None) -> Decimal:
    level: Decimal = gsd_rules().confidence.value if text is None else _checked("--confidence", Confidence, text)
    return level


def stress_flags(start: str | None, end: str | None) -> tuple[date, date] | None:
    model = _checked("--stress-start, --stress-end", SetModel, {"stress_start": start, "stress_end": end})
    return (model.stress_start, model.stress_end) if start else None


def _checked(flag: str, kind: Any, value: object) -> Any:
    try:
        return TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        raise Unusable(*(f"{flag}: {problem.cause}" for problem in problems(error))) from None


def read_history(paths: Iterable[Path], reading: Reading) -> History:
    history = History(read_levels(paths, reading), gsd_rules().liquidation_days.value)
    if not history.days:
        raise Unusable("--curves: no column is a tenor of the Treasury curve, such as 10 Yr")
    return history


def read_contract_rows(path: Path | None, row: type[R], reading: Reading) -> list[R]:
    if path is None:
        return []
    table, rows = read_table(path, shape_of(row), reading), []
    unreadable = {number for number, _ in table.faults.found}
    for index, fields in enumerate(table.rows):
        if "tenor" in fields:
            fields["tenor"] = " ".join(fields["tenor"].split())
        if "dv01" in fields:
            fields["dv01"] = _BEYOND_TWELVE_PLACES.sub("", fields["dv01"])
        try:
            rows.append(row.model_validate_json(json.dumps(fields)))
        except ValidationError as error:
            for where, cause in problems(error) if table.places[index][0] not in unreadable else ():
                table.faults.add(*table.place(index, str(where[0]) if where else None), cause)
    table.faults.check()
    return rows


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


def book_of(*parts: Rows) -> Book:
    positions = by_portfolio(row for part in parts for row in part.positions)
    sensitivities = by_portfolio(row for part in parts for row in part.sensitivities)
    book: Book = {}
    for key in sorted(positions.keys() | sensitivities.keys()):
        book.setdefault(key[0], {})[key[1]] = Holdings(positions_of(positions.get(key, [])), sensitivities.get(key, []))
    return book
