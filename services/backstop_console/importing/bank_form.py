"""`backstop import bank`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop_console.importing.listing import list_transactions
from backstop_console.options import Json
from backstop_console.reading_flags import take_reading
from backstop_files.bank.reader import read_bank_file


def bank(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="camt.052, .053, .054, pacs.008, .009, .004 or BAI2.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the transactions. Needs no house.")] = False,
    ignore_totals: Annotated[
        bool, typer.Option("--ignore-totals", help="Take the transactions, though the file's totals disagree.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="The text's encoding, such as cp1252.")] = None,
    as_json: Json = False,
) -> None:
    """Book the payments in a bank's statement, report or Fedwire message."""
    encoding = take_reading({"reading_encoding": encoding}).encoding
    transactions = read_bank_file(file, encoding=encoding, ignore_totals=ignore_totals, to_book=not dry_run)
    list_transactions(transactions, str(file), as_json)
