"""`backstop verify`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Failure, printable
from backstop_admin.audit.counts import in_words
from backstop_admin.audit.cut import Cut, take_cut
from backstop_admin.audit.findings import Difference
from backstop_admin.audit.report import difference_as_json, verified_as_json, verified_sheets
from backstop_admin.audit.restatements import find_restatements
from backstop_admin.audit.verification import Verification
from backstop_admin.backups.file import Backup
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json, print_sheets

app = new_app()


@app.command()
def verify(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A backup to verify instead, with no server.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also fail on wording or a rulebook that is not this release's.")
    ] = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    restatements: Annotated[
        bool, typer.Option("--restatements", help="Also list where today's rules would have charged differently.")
    ] = False,
) -> None:
    """Check the hash chains, replay the commands and reconcile the money. Name the first entry that differs.

    It only reads, and is right on a house that is busy or behind. It also checks the snapshots, the members' copies of
    notices and the dead letters. It exits with 1 at the first difference, and for a house that holds nothing. With
    --json that has stream, entry, command and problem.

    A variance is an intact entry that this release would word differently, a notice without a later optional field, or
    a rulebook that is not today's. Variances are counted, and the first is shown.

    An earlier edition's commands (not_replayed) are checked against intake's record and their signatures, copies of
    events against the originals, and notices against their seals. Their money is reconciled with the rest: until the
    services have handed over, up to the last command that all had finished.

    --restatements compares each member's Loss Allocation Notices less credits and the Corporate Contribution, by
    division and Event Period; and each member's last Required Fund Deposit, intraday calls, CCLF amount and financing,
    by day. It names the commands that took effect then and would be refused today. One that was refused then stays left
    out.
    """
    if file is not None:
        _verify(Backup(file).cut(), strict, as_json, restatements)
        return
    with open_client(redis_url, house) as client:
        _verify(take_cut(client), strict, as_json, restatements)


def _verify(cut: Cut, strict: bool, as_json: bool, restatements: bool) -> None:
    if not cut.lengths:
        raise Failure(f"house {cut.house} holds nothing: check its name, and that Redis has kept its data")
    try:
        verification = Verification(cut, strict)
        verification.run()
    except Difference as difference:
        if as_json:
            print_json(difference_as_json(cut, difference))
        raise Failure(str(difference)) from None
    found = find_restatements(cut) if restatements else None
    if as_json:
        print_json(verified_as_json(verification, found))
    else:
        print_verified(verification)
        print_sheets(found.sheets() if found else [])


def print_verified(done: Verification) -> None:
    print(printable(f"House {done.cut.house} is verified: {in_words(done.cut.lengths)}.") + "\n")
    print_sheets(verified_sheets(done))
    if done.variances.first:
        print(f"Entries that are intact, but that this release would write otherwise: {done.variances.count:,}.")
        print(printable(f"The first: {done.variances.first}"))
