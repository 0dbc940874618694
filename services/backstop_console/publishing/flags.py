"""A command's flags, generated from its contract so that the two cannot drift."""

import json
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.contracts.base import Command
from backstop_console.checking import check_command
from backstop_console.failures import Unusable
from backstop_console.shapes import Shape, shape_of, table_field
from backstop_console.sheets.reader import read_rows

_METAVARS = {"dollars": "AMOUNT", "date": "YYYY-MM-DD", "decimal": "NUMBER", "integer": "N"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def parameters(contract: type[Command]) -> list[Parameter]:
    """Every value is taken as text. The contract alone decides what is valid."""
    found = []
    for name, shape in shape_of(contract).fields.items():
        kind: Any = bool if shape.kind == "boolean" else list[str] if shape.item or shape.fields else str
        names = flag(name) + (f"/--no-{flag(name)[2:]}" if kind is bool else "")
        option = typer.Option(
            names, help=_help(shape), metavar=None if kind is bool else _metavar(shape), show_default=False
        )
        found.append(Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]))
    if table := table_field(contract):
        option = typer.Option("--file", help=f"A spreadsheet, in place of {flag(table)}.")
        found.append(Parameter("file", Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[Path | None, option]))
    return found


def command_from(contract: type[Command], values: dict[str, Any]) -> Command:
    shapes, file = shape_of(contract).fields, values.pop("file", None)
    data = {name: _value(name, shapes[name], value) for name, value in values.items() if value is not None}
    if file and (table := table_field(contract)) and (row := shapes[table].item):
        if table in data:
            raise Unusable(f"give --file or {flag(table)}, not both")
        data[table] = read_rows(file, row)
    checked = check_command(contract, data)
    if isinstance(checked, list):
        raise Unusable(
            *(str(p._replace(path=(flag(str(p.path[0])), *p.path[1:])) if p.path else p) for p in checked[:100])
        )
    return checked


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
    if len(given) == 1 and given[0].lstrip()[:1] == ("[" if shape.kind == "list" else "{"):
        return _json(name, given[0])
    if shape.is_table:
        return [_json(name, text) if text.lstrip()[:1] == "{" else _pairs(name, text.split(","), 1) for text in given]
    if shape.kind == "list":
        return [part for text in given for part in (text.split(",") if shape.item and shape.item.choices else [text])]
    if shape.kind == "object":
        return _pairs(name, ",".join(given).split(","), 1)
    return _pairs(name, given, 2 if shape.item and shape.item.kind == "map" else 1)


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
