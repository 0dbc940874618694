"""`backstop import bank`."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from backstop.client import Client
from backstop.contracts.events.controls import awaiting
from backstop.failures import Failure, at_most
from backstop.topology import ALLOCATION, INTAKE
from backstop_console.importing.listing import MOST_ROWS_SHOWN, list_transactions
from backstop_console.importing.loading import CHANGED, open_replica
from backstop_console.options import DEFAULT_TIMEOUT, House, Json, RedisUrl, Timeout
from backstop_console.publishing.sending import deliver
from backstop_console.reading_flags import take_reading
from backstop_console.signing import KeyFile, open_sender
from backstop_console.terminal import print_json, print_sheets
from backstop_files.bank.reader import read_bank_file
from backstop_views.booking.reconciliation import reconciliation_records, reconciliation_sheets
from backstop_views.booking.statements import Line, plan
from backstop_views.playing import surprises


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
    with open_sender(redis_url, house, timeout, key) as client:
        copy = open_replica(client)
        before = copy.position
        lines = plan(copy, str(file), transactions)
        # What is known already may have been sent by a load that was never answered.
        client.wait([INTAKE, ALLOCATION], before)
        _send(client, [line for line in lines if line.step])
    lines.sort(key=lambda line: line.transaction.line)
    if not as_json:
        print_sheets(reconciliation_sheets(lines), MOST_ROWS_SHOWN)
        return
    for line in lines:
        print_json(line.transaction.listed() | {"outcome": line.fate, "note": line.note})
    for record in reconciliation_records(lines):
        print_json(record)


def _send(client: Client, lines: Sequence[Line]) -> None:
    """Each line's fate is taken from the house itself, in case another load got there first."""
    if not (steps := [line.step for line in lines if line.step]):
        return
    outcomes, events = deliver(client, steps), defaultdict(list)
    if refused := surprises(steps, outcomes):
        raise Failure(*at_most(refused), CHANGED)
    for record in client.records(ALLOCATION, range(outcomes[0].number, outcomes[-1].number + 1)):
        events[record.number].append(record.event())
    for line, outcome in zip(lines, outcomes, strict=True):
        line.tell(events[outcome.number])
        if outcome.waiting:
            line.fate = "awaiting_approval"
            line.note = f"command {outcome.repeats or outcome.number} is {awaiting(outcome.approvers)}"
