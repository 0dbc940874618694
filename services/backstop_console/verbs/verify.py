"""`backstop verify`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop_console.audit.cut import Cut, take_cut
from backstop_console.audit.findings import Difference
from backstop_console.audit.report import difference_as_json, print_verified, verified_as_json
from backstop_console.audit.verification import Verification
from backstop_console.backups.file import Backup
from backstop_console.failures import Failure
from backstop_console.house import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.views.terminal import print_json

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
) -> None:
    """Check the hash chains, replay every command and reconcile the money. Name the first entry that differs."""
    if file is not None:
        _verify(Backup(file).cut(), strict, as_json)
        return
    with open_client(redis_url, house) as client:
        _verify(take_cut(client), strict, as_json)


def _verify(cut: Cut, strict: bool, as_json: bool) -> None:
    if not cut.lengths:
        raise Failure(f"house {cut.house} holds nothing: check its name, and that Redis has kept its data")
    try:
        verification = Verification(cut, strict)
        verification.run()
    except Difference as difference:
        if as_json:
            print_json(difference_as_json(cut, difference))
        raise Failure(str(difference)) from None
    if as_json:
        print_json(verified_as_json(verification))
    else:
        print_verified(verification)
