"""`backstop import`: one form for each kind of file."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated, Any

import typer

from backstop.contracts import catalogue
from backstop.contracts.base import Command
from backstop.failures import Unusable
from backstop_console.importing.listing import list_rows
from backstop_console.options import (
    DEFAULT_TIMEOUT,
    House,
    Json,
    RedisUrl,
    Timeout,
    named_parameters,
    new_app,
    with_parameters,
)
from backstop_console.publishing import flags
from backstop_console.reading_flags import reading_parameters, take_reading
from backstop_console.signing import KeyFile, open_sender
from backstop_files.shapes import Shape, shape_of, table_field
from backstop_files.sheets.commands import read_commands
from backstop_files.sheets.kinds import KINDS, own_reader

_LISTED = {name: kind.command for name, kind in KINDS.items()} | {"bank": "payment.receive, payment.return"}
_DIVISION = Shape("text", False, "The division, unless the file has a column for it", ("GSD", "MBSD", "NSCC"))
_DATE = Shape("date", False, "The date of the rows that have none; else the business date")


def app(arguments: Sequence[str], prog_name: str) -> None:
    form = new_app()
    if kind := next((argument for argument in arguments if argument in _LISTED), None):
        place = arguments.index(kind)
        if kind in KINDS:
            contract = catalogue.command_named(KINDS[kind].command)
            form.command(help=_help(contract))(_kind_form(contract))
        else:
            form.command()(resolve_name("backstop_console.importing.bank_form:bank"))
        form([*arguments[:place], *arguments[place + 1 :]], prog_name=f"{prog_name} {kind}")
        return
    listed = "\n".join(f"{name:<16}{becomes}" for name, becomes in _LISTED.items())
    passed_on = {"ignore_unknown_options": True, "allow_extra_args": True}
    form.command(epilog=f"\b\n{listed}", no_args_is_help=True, context_settings=passed_on)(_any_kind)
    form(arguments, prog_name=prog_name)


def _any_kind(
    kind: Annotated[str, typer.Argument(metavar="KIND")], file: Annotated[str, typer.Argument(metavar="FILE")] = ""
) -> None:
    """Load a spreadsheet or a bank's file, wholly or not at all. `backstop import KIND --help` gives its flags."""
    near = get_close_matches(kind.lower(), _LISTED, n=1)
    raise Unusable(
        f"{kind} is not a kind of file: " + (f"did you mean {near[0]}?" if near else f"use {', '.join(_LISTED)}")
    )


def _row_shape(contract: type[Command]) -> Shape:
    name = table_field(contract)
    return (name and shape_of(contract).fields[name].item) or shape_of(contract)


def _help(contract: type[Command]) -> str:
    columns = (name if shape.required else f"[{name}]" for name, shape in _row_shape(contract).fields.items())
    layout = (
        "The file is as its publisher lays it out" if own_reader(contract.type) else "Columns: " + ", ".join(columns)
    )
    return f"{contract.__doc__}\n\n{layout}."


def _beside_the_file(contract: type[Command]) -> dict[str, Shape]:
    """The fields that have flags."""
    name, shapes = table_field(contract), {"division": _DIVISION}
    if name:
        shapes = {key: shape for key, shape in shape_of(contract).fields.items() if key != name} | shapes
    if contract.type == KINDS["positions"].command:
        shapes["member"] = Shape("text", False, "The member, for the rows that name none")
    return shapes | ({"date": _DATE} if "date" in _row_shape(contract).fields and not own_reader(contract.type) else {})


def _kind_form(contract: type[Command]) -> Callable[..., None]:
    shapes = _beside_the_file(contract)

    def form(
        file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or TSV file, or a workbook.")],
        *,
        dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the rows as read. Needs no house.")] = False,
        batch: Annotated[
            str, typer.Option(metavar="NAME", help="Count these rows as new, though others like them were loaded.")
        ] = "",
        skip_repeats: Annotated[
            bool, typer.Option("--skip-repeats", help="Take payments that are like earlier ones to be those.")
        ] = False,
        rebook: Annotated[
            bool, typer.Option("--rebook", help="Reverse a payment that has a row's reference, and book the row.")
        ] = False,
        key: KeyFile = None,
        yes: Annotated[bool, typer.Option("--yes", "-y", hidden=True)] = False,
        as_json: Json = False,
        redis_url: RedisUrl = None,
        house: House = None,
        timeout: Timeout = DEFAULT_TIMEOUT,
        **values: Any,
    ) -> None:
        if rebook and (batch or contract.type != KINDS["payments"].command):
            raise Unusable("--rebook is for payments, and cannot go with --batch")
        reading = take_reading(values)
        given = _checked(contract, flags.data_from(shapes, values))
        read = read_commands(contract, file, given, reading, flags.tell, needs_division=not dry_run, takes_returns=True)
        if dry_run:
            list_rows(read, str(file), as_json)
            return
        from backstop_console.importing.loading import load  # A dry run need not wait for the services' rules to load.

        with open_sender(redis_url, house, timeout, key) as client:
            load(client, read, batch, skip_repeats, as_json, rebook)

    path, *common = named_parameters(form)
    own = [flags.parameter(name, shape) for name, shape in shapes.items()]
    return with_parameters(form, [path, *own, *common, *reading_parameters()])


def _checked(contract: type[Command], given: dict[str, Any]) -> dict[str, Any]:
    if "division" not in given:
        return given
    division, known = given.pop("division").upper(), "division" in shape_of(contract).fields
    if division not in (allowed := _DIVISION.choices if known else ("GSD",)):
        raise Unusable(f"--division: {division!r} should be {' or '.join(allowed)}")
    return given | ({"division": division} if known else {})
