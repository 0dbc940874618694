"""The flags that tell the reader what a file does not settle."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from backstop.contracts.problems import problems
from backstop.failures import Unusable
from backstop_console.options import flag, named_parameters, with_parameters
from backstop_files.shapes import shape_of
from backstop_files.sheets.reading import Reading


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
