"""A file's rows as they were read."""

import json
from collections.abc import Sequence
from typing import Any

from backstop.money import parse_dollars
from backstop_console.terminal import print_json, print_sheets
from backstop_files.bank.transactions import Transaction
from backstop_files.shapes import shape_of, table_field
from backstop_files.sheets.commands import CommandFile
from backstop_views.sheet import Dollars, Sheet

MOST_ROWS_SHOWN = 1000


def list_rows(file: CommandFile, title: str, as_json: bool) -> None:
    name = table_field(file.contract)
    rows: list[dict[str, Any]] = (
        file.table.rows if file.table else [row for c in file.commands for row in (c.data[name] if name else [c.data])]
    )
    if as_json:
        for row in rows:
            print_json(row)
        return
    fields = shape_of(file.contract).fields
    shapes = (item.fields if name and (item := fields[name].item) else {}) | fields
    columns = [column for column in shapes if any(column in row for row in rows)]
    money = [column for column in columns if shapes[column].kind == "dollars"]
    cells = [
        [Dollars(parse_dollars(row[c])) if c in money and c in row else row.get(c) for c in columns]
        for row in rows[:MOST_ROWS_SHOWN]
    ]
    print_sheets([Sheet(title, columns, cells)])
    _print_count("Rows", len(rows))
    for column in money:
        print(f"Total {column}: {Dollars(sum(parse_dollars(row[column]) for row in rows if column in row))}")


def list_transactions(transactions: Sequence[Transaction], title: str, as_json: bool) -> None:
    if as_json:
        for start in range(0, len(transactions), MOST_ROWS_SHOWN):
            print("\n".join(json.dumps(each.listed()) for each in transactions[start : start + MOST_ROWS_SHOWN]))
        return
    rows = [transaction.listed() for transaction in transactions[:MOST_ROWS_SHOWN]]
    print_sheets([Sheet(title, [*rows[0]], [[*row.values()] for row in rows], wrap=60)] if rows else [])
    _print_count("Transactions", len(transactions))


def _print_count(what: str, count: int) -> None:
    shown = f" The first {MOST_ROWS_SHOWN:,} are shown, and --json prints them all." if count > MOST_ROWS_SHOWN else ""
    print(f"{what} read: {count:,}.{shown} Nothing was loaded.")
