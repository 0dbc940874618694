"""What a user can tell the reader when a file does not settle it, and the flags that say so."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter
from typing import Annotated, Any, Literal

import typer
from pydantic import Field, ValidationError, field_validator

from backstop.contracts.base import Contract
from backstop.contracts.problems import problems
from backstop_console.failures import Unusable
from backstop_console.options import flag, named_parameters, with_parameters
from backstop_console.shapes import shape_of

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["mdy", "dmy", "ymd"]

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
_SPELLINGS = {mark: name for name, mark in DELIMITERS.items()}


class Reading(Contract):
    encoding: str | None = Field(default=None, description="The text's encoding, such as cp1251")
    delimiter: Literal["comma", "semicolon", "tab", "pipe"] | None = Field(
        default=None, description="What separates the cells"
    )
    decimal: DecimalMark | None = Field(default=None, description="The decimal mark: 1,234.56 or 1.234,56")
    date_order: DateOrder | None = Field(default=None, description="How to read a date such as 03/04/2019")
    unit: Literal["dollars", "thousands", "millions", "billions"] | None = Field(
        default=None, description="What the amounts count"
    )
    sheet: str | None = Field(default=None, description="The workbook's sheet")
    column: list[str] = Field(default=[], description="FIELD=HEADING: the column that holds a field")
    ignore_column: list[str] = Field(default=[], description="The heading of a column to pass over")

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{name} is not an encoding: try utf-8, utf-16 or cp1252") from None
        return name

    @field_validator("delimiter", mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        return _SPELLINGS.get(value, value) if isinstance(value, str) else value

    @field_validator("column", "ignore_column", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value


AS_MARKED = Reading()


def reading_parameters() -> list[Parameter]:
    found = []
    for name, shape in shape_of(Reading).fields.items():
        kind: Any = list[str] if shape.item else str
        option = typer.Option(flag(name), help=f"{shape.description}.", metavar="|".join(shape.choices) or "TEXT")
        annotation = Annotated[kind | None, option]
        found.append(Parameter(f"reading_{name}", Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    return found


def take_reading(values: dict[str, Any]) -> Reading:
    """Take the values of `reading_parameters` out of a verb's arguments."""
    given = {name: value for name in Reading.model_fields if (value := values.pop(f"reading_{name}", None))}
    try:
        return Reading(**given)
    except ValidationError as error:
        raise Unusable(*(f"{flag(str(path[0]))}: {cause}" for path, cause in problems(error))) from None


def with_reading_flags(verb: Callable[..., None]) -> Callable[..., None]:
    """Give a verb that has a parameter `reading: Reading` all of the reading flags in its place."""

    @wraps(verb)
    def flagged(**values: Any) -> None:
        reading = take_reading(values)
        verb(**values, reading=reading)

    own = [parameter for parameter in named_parameters(verb) if parameter.name != "reading"]
    return with_parameters(flagged, [*own, *reading_parameters()])
