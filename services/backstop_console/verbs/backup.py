"""`backstop backup`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Failure, Unusable, printable
from backstop_admin.audit.counts import counts, in_words
from backstop_admin.audit.cut import take_cut
from backstop_admin.backups.file import write_backup
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json

app = new_app()


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The backup to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it is there.")] = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Write the house to a file, as it stood at one instant. It may be running."""
    if file.exists() and not file.is_file():
        raise Unusable(f"{file} is not a regular file: name the file to write")
    if file.exists() and file.stat().st_size and not overwrite:
        raise Unusable(f"{file} is already there: name another file, or pass --overwrite")
    with open_client(redis_url, house) as client:
        cut = take_cut(client)
        if not cut.lengths:
            raise Failure(f"house {client.house} holds nothing, so no backup was written")
        checksum = write_backup(cut, file)
    if as_json:
        print_json({"house": cut.house, "file": file, **counts(cut.lengths), "sha256": checksum})
    else:
        print(printable(f"Wrote house {cut.house} to {file}: {in_words(cut.lengths)}."))
