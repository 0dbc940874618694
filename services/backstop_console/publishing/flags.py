"""A command's flags, generated from its contract so that the two cannot drift."""

import json
import re
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.contracts.base import Command
from backstop.contracts.envelope import wire_data
from backstop.contracts.problems import Problem
from backstop.failures import Unusable, at_most
from backstop_console.options import flag
from backstop_console.reading_flags import reading_parameters, take_reading
from backstop_files.checking import check_command
from backstop_files.key_files import with_keys_read
from backstop_files.shapes import Shape, shape_of, table_field
from backstop_files.sheets.commands import read_commands
from backstop_files.sheets.kinds import own_reader
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_files.typed import flag_value

_METAVARS = {"dollars": "AMOUNT", "date": "YYYY-MM-DD", "decimal": "NUMBER", "integer": "N"}


def parameters(contract: type[Command]) -> list[Parameter]:
    found = [parameter(name, shape) for name, shape in shape_of(contract).fields.items()]
    if (table := table_field(contract)) or own_reader(contract.type):
        option = typer.Option("--file", help="A spreadsheet" + (f", in place of {flag(table)}." if table else "."))
        found.append(Parameter("file", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[Path | None, option]))
        found += reading_parameters()
    return found


def parameter(name: str, shape: Shape) -> Parameter:
    """Every value is taken as text. The contract alone decides what is valid."""
    kind: Any = bool if shape.kind == "boolean" else list[str]
    names = flag(name) + (f"/--no-{flag(name)[2:]}" if kind is bool else "")
    metavar = None if kind is bool else _metavar(shape)
    option = typer.Option(names, help=_help(shape), metavar=metavar, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option])


def data_from(shapes: dict[str, Shape], values: dict[str, Any], reading: Reading = AS_MARKED) -> dict[str, Any]:
    given = {name: _value(name, shapes[name], value) for name, value in values.items() if value not in (None, [])}
    return {name: flag_value(flag(name), value, shapes[name], reading) for name, value in given.items()}


def commands_from(contract: type[Command], values: dict[str, Any]) -> list[dict[str, Any]]:
    """The data of the command, or of one for each division in its file."""
    file, reading = values.pop("file", None), take_reading(values)
    data = with_keys_read(contract, data_from(shape_of(contract).fields, values, reading), Path())
    if not file and reading.unit not in (None, "dollars"):
        raise Unusable("--unit is for the amounts of a --file: give those of flags in dollars")
    if file and (table := table_field(contract)) in data:
        raise Unusable(f"give --file or {flag(str(table))}, not both")
    if file:
        return [command.data for command in read_commands(contract, file, data, reading, tell).commands]
    checked = check_command(contract, data)
    if isinstance(checked, list):
        raise Unusable(*at_most([*map(tell, checked)]))
    return [wire_data(checked)]


def tell(problem: Problem) -> str:
    """A problem with a field, under the name of its flag."""
    path = problem.path
    return str(Problem((flag(str(path[0])), *path[1:]), problem.cause) if path else problem)


def _metavar(shape: Shape) -> str:
    if shape.kind == "object":
        return "NAME=VALUE,..."
    if shape.item is not None:
        return _metavar(shape.item) if shape.kind == "list" else f"KEY={_metavar(shape.item)}"
    return "|".join(shape.choices) or _METAVARS.get(shape.kind, "TEXT")


def _help(shape: Shape) -> str:
    parts = [shape.description.rstrip(".")]
    if fields := (shape.item or shape).fields:
        parts.append("Names: " + ", ".join(name if f.required else f"[{name}]" for name, f in fields.items()))
    if shape.item is not None:
        parts.append("Repeat it for each, or give JSON")
    return ". ".join(filter(None, parts)) + "." + ("  [required]" if shape.required else "")


def _value(name: str, shape: Shape, given: Any) -> Any:
    if not isinstance(given, list):
        return given
    if not (shape.item or shape.fields):
        if len(given) > 1:
            raise Unusable(f"{flag(name)} is given twice")
        return given[0]
    if len(given) == 1 and given[0].lstrip()[:1] == ("[" if shape.kind == "list" else "{"):
        return _json(name, given[0])
    if shape.is_table:
        return [_json(name, text) if text.lstrip()[:1] == "{" else _pairs(name, _split(text), 1) for text in given]
    if shape.kind == "list":
        return [part for text in given for part in (text.split(",") if shape.item and shape.item.choices else [text])]
    if shape.kind == "object":
        return _pairs(name, _split(",".join(given)), 1)
    return _pairs(name, given, 2 if shape.item and shape.item.kind == "map" else 1)


def _split(text: str) -> list[str]:
    """A comma inside an amount, as in amount=1,500,000, or inside a date, does not part two values."""
    return re.split(r"(?<![0-9]),|,(?! ?[0-9])", text)


def _json(name: str, text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise Unusable(f"{flag(name)}: not valid JSON: {error}") from None


def _pairs(name: str, texts: list[str], depth: int) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for text in texts:
        *keys, value = text.split("=", depth)
        if len(keys) < depth:
            raise Unusable(f"{flag(name)}: {text!r} should be {'KEY=' * depth}VALUE")
        inner = found.setdefault(keys[0], {}) if depth == 2 else found
        if keys[-1] in inner:
            raise Unusable(f"{flag(name)}: {keys[-1]} is given twice")
        inner[keys[-1]] = value
    return found
