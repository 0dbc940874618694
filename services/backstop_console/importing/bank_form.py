"""`backstop import bank`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop_console.importing.listing import list_transactions
from backstop_console.options import DEFAULT_TIMEOUT, House, Json, RedisUrl, Timeout
from backstop_console.reading_flags import take_reading
from backstop_console.signing import KeyFile, open_sender
from backstop_files.bank.reader import read_bank_file


def bank(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="camt.052, .053, .054, pacs.008, .009, .004 or BAI2.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the transactions. Needs no house.")] = False,
    ignore_totals: Annotated[
        bool, typer.Option("--ignore-totals", help="Take the transactions, though the file's totals disagree.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(help="The text's encoding, such as cp1252.")] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", hidden=True)] = False,
    key: KeyFile = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Book the payments in a bank's statement, report or Fedwire message, and reverse those that it returns."""
    encoding = take_reading({"reading_encoding": encoding}).encoding
    transactions = read_bank_file(file, encoding=encoding, ignore_totals=ignore_totals, to_book=not dry_run)
    if dry_run:
        list_transactions(transactions, str(file), as_json)
        return
    from backstop_console.importing.bank import load_bank  # A dry run need not wait for the services' rules to load.

    with open_sender(redis_url, house, timeout, key) as client:
        load_bank(client, str(file), transactions, as_json)
