"""A file as the commands that it stands for, each checked against its contract."""

import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from backstop.contracts.base import Command
from backstop.contracts.envelope import wire_data
from backstop.contracts.problems import Problem
from backstop.failures import Unusable, at_most, printable
from backstop.references import key_of, keys_in, returned_reference
from backstop_files.checking import check_command
from backstop_files.shapes import Shape, shape_of, table_field
from backstop_files.sheets.kinds import kind_of, own_reader, table_reader
from backstop_files.sheets.reader import Table
from backstop_files.sheets.reading import Reading

# These have one row for each member and day, so that two different ones cannot both be meant.
_ONE_ROW_EACH = ("deposits", "collateral", "obligations")
_ANY_DIVISION = "GSD"


@dataclass
class FileCommand:
    """`rows` are the indexes of the table's rows that it holds."""

    where: str
    data: dict[str, Any]
    rows: list[int] = field(default_factory=list)


@dataclass
class CommandFile:
    """A file with its own reader has no `table`. `days` are the cells of a payments file's date column.

    `returns` are its rows that take money back.
    """

    contract: type[Command]
    commands: list[FileCommand]
    table: Table | None = None
    days: list[str] = field(default_factory=list)
    returns: list[FileCommand] = field(default_factory=list)


def takes_a_file(contract: type[Command]) -> bool:
    return bool(table_field(contract) or kind_of(contract.type))


def read_commands(
    contract: type[Command],
    path: Path,
    given: dict[str, Any],
    reading: Reading,
    tell: Callable[[Problem], str],
    *,
    needs_division: bool = True,
    takes_returns: bool = False,
) -> CommandFile:
    """`given` holds the fields that are stated beside the file, and `tell` words a problem with one of them.

    A command with rows takes the file's, division by division. Otherwise each row is a command.
    """
    if reader := own_reader(contract.type):
        return _read_own_layout(contract, path, reader(path, reading), given, tell)
    fields, name = shape_of(contract).fields, table_field(contract)
    columns = _columns(fields, name, given)
    read_table = table_reader(contract.type)
    table = read_table(path, Shape("object", fields=columns), reading, subject=kind_of(contract.type) or "")
    days = [] if name else [row.pop("date", "") for row in table.rows]
    _fill(table, {key: value for key, value in given.items() if key in columns})
    beside = {key: value for key, value in given.items() if key not in columns}
    if "division" in fields and "division" not in given:
        _check_divisions(table, needs_division)
        beside["division"] = _ANY_DIVISION
    if kind_of(contract.type) in _ONE_ROW_EACH:
        _check_conflicts(table)
    commands = _by_division(table, name, beside) if name else _by_row(table, beside)
    told = [line for command in commands for line in _check(contract, table, command, tell)]
    returns = _set_aside(table, given, takes_returns)
    if told:
        raise Unusable(*dict.fromkeys(told), *table.faults.lines())
    table.faults.check()
    return CommandFile(contract, commands, table, days, returns)


def _set_aside(table: Table, given: dict[str, Any], takes_returns: bool) -> list[FileCommand]:
    """Name each row that is no receipt. One that returns another row cannot be passed over while that row counts."""
    returns, lines = [], []
    paid = {(row.get("amount"), key_of(row["reference"])) for row in table.rows if table.aside and "reference" in row}
    for number, row, aside in table.aside:
        lines.append(f"{table.faults.where(number)}: not a receipt: {aside.cause}")
        if aside.takes_back and "reference" in row and "amount" in row:
            returns.append(FileCommand(table.faults.where(number), given | row))
            if not takes_returns and any(
                (row["amount"], key) in paid for key in keys_in(returned_reference(row["reference"]))
            ):
                table.faults.add(number, None, "this returns another row: take both out, or use `backstop import`")
    for line in at_most(lines):
        print(printable(line), file=sys.stderr)
    return returns


def _read_own_layout(
    contract: type[Command], path: Path, read: dict[str, Any], given: dict[str, Any], tell: Callable[[Problem], str]
) -> CommandFile:
    checked = check_command(contract, read | given)
    if isinstance(checked, list):
        from_file = read.keys() - given.keys()
        raise Unusable(*at_most([f"{path}: {p}" if not p.path or p.path[0] in from_file else tell(p) for p in checked]))
    return CommandFile(contract, [FileCommand(str(path), wire_data(checked))])


def _columns(fields: dict[str, Shape], name: str | None, given: dict[str, Any]) -> dict[str, Shape]:
    row = fields[name].item if name else None
    if row is None:
        columns = fields | ({"date": Shape("text", required=False)} if "reference" in fields else {})
    else:
        columns = row.fields | {key: fields[key] for key in ("division",) if key in fields}
    return {
        key: replace(shape, required=False) if key == "division" or key in given else shape
        for key, shape in columns.items()
    }


def _fill(table: Table, values: dict[str, Any]) -> None:
    """A division must agree with the file. Any other value is only for the rows that have none."""
    for index, row in enumerate(table.rows if values else ()):
        if "division" in values and row.get("division", values["division"]) != values["division"]:
            cause = f"this is {row['division']}, and the division given is {values['division']}"
            table.faults.add(*table.place(index, "division"), cause)
        row |= values | row


def _check_divisions(table: Table, needed: bool) -> None:
    if "division" in table.layout.columns:
        for index, row in enumerate(table.rows):
            if "division" not in row:
                table.faults.add(*table.place(index, "division"), "the cell is empty")
    elif needed:
        table.faults.add(table.faults.header.number, None, "there is no column division: give --division")


def _check_conflicts(table: Table) -> None:
    first: dict[tuple[Any, ...], int] = {}
    unread = table.unread
    for index, row in enumerate(table.rows if table.faults.header.number not in unread else ()):
        if table.places[index][0] in unread:
            continue
        earlier = first.setdefault((row.get("member"), row.get("date"), row.get("division")), index)
        if earlier != index and _without_zeros(table.rows[earlier]) != _without_zeros(row):
            day = f" on {row['date']}" if "date" in row else ""
            cause = f"row {table.places[earlier][0]} has other figures for {row['member']}{day}"
            table.faults.add(*table.place(index, "member"), cause)


def _without_zeros(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if value != "0.00"}


def _by_row(table: Table, beside: dict[str, Any]) -> list[FileCommand]:
    return [
        FileCommand(table.faults.where(table.places[index][0]), beside | row, [index])
        for index, row in enumerate(table.rows)
    ]


def _by_division(table: Table, name: str, beside: dict[str, Any]) -> list[FileCommand]:
    indexes = defaultdict(list)
    for index, row in enumerate(table.rows):
        indexes[row.get("division", "")].append(index)
    commands = []
    for division in sorted(indexes):
        rows = [{key: v for key, v in table.rows[index].items() if key != "division"} for index in indexes[division]]
        data = beside | ({"division": division} if division else {}) | {name: rows}
        commands.append(FileCommand(table.faults.source, data, indexes[division]))
    return commands


def _check(contract: type[Command], table: Table, command: FileCommand, tell: Callable[[Problem], str]) -> list[str]:
    """Problems with the file become its faults. Those with what was given beside it are returned."""
    checked, name, told = check_command(contract, command.data), table_field(contract), []
    if not isinstance(checked, list):
        command.data = wire_data(checked)
        return []
    unread = table.unread
    for problem in checked:
        indexes, path = command.rows, problem.path
        if len(path) > 1 and path[0] == name:
            indexes, path = [command.rows[int(path[1])]], path[2:]
        key = str(path[0]) if path else None
        in_file = key in table.layout.columns or key == table.layout.daily or (key == "date" and table.layout.days)
        if in_file or (key is None and len(indexes) == 1):
            for index in indexes:
                # A cell that could not be read is missing from its row, which is no further fault.
                if problem.cause != "is required" and (key or table.places[index][0] not in unread):
                    table.faults.add(*table.place(index, key), problem.cause)
        else:
            told.append(tell(Problem(path, problem.cause)))
    return told
