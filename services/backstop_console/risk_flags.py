"""The flags that `var` and `backtest` share."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import TypeAdapter, ValidationError

from backstop.contracts.commands.margin_parameters import Confidence, SetModel
from backstop.contracts.fields import Day, Id
from backstop.contracts.problems import problems
from backstop.failures import Unusable
from backstop_files.shapes import Shape, shape_of
from backstop_files.typed import flag_value
from backstop_views.risk.inputs import gsd_rules

Curves = Annotated[
    list[Path],
    typer.Option(
        "--curves", metavar="FILE", help="Treasury par yields as published, real yields or spreads. Repeat it."
    ),
]
ConfidenceLevel = Annotated[str | None, typer.Option("--confidence", metavar="NUMBER", help="Else 0.99.")]
StressStart = Annotated[
    str | None, typer.Option("--stress-start", metavar="YYYY-MM-DD", help="The first day of a stress period to add.")
]
StressEnd = Annotated[str | None, typer.Option("--stress-end", metavar="YYYY-MM-DD", help="Its last day.")]
MinimumMargin = Annotated[
    bool, typer.Option("--minimum-margin", help="Take at least a volatility-filtered historical simulation.")
]
SENSITIVITIES_HELP = "Rows of member, tenor, dv01 and perhaps portfolio."


def day_flag(flag: str, text: str) -> date:
    day: date = _checked(flag, Day, flag_value(flag, text, Shape("date")))
    return day


def confidence_flag(text: str | None) -> Decimal:
    level: Decimal = gsd_rules().confidence.value if text is None else _checked("--confidence", Confidence, text)
    return level


def member_flag(text: str | None) -> str | None:
    return None if text is None else str(_checked("--member", Id, text))


def stress_flags(start: str | None, end: str | None) -> tuple[date, date] | None:
    flags = "--stress-start, --stress-end"
    model = _checked(flags, SetModel, flag_value(flags, {"stress_start": start, "stress_end": end}, shape_of(SetModel)))
    return (model.stress_start, model.stress_end) if start else None


def _checked(flag: str, kind: Any, value: object) -> Any:
    try:
        return TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        raise Unusable(*(f"{flag}: {problem.cause}" for problem in problems(error))) from None
