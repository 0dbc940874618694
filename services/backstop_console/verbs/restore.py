"""`backstop restore`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import printable
from backstop_admin.audit.counts import counts, in_words
from backstop_admin.backups.continuing import Continued
from backstop_admin.backups.file import Backup
from backstop_admin.backups.loading import restore_house
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json

app = new_app()


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `backstop backup` wrote.")],
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    commands_from: Annotated[
        Path | None,
        typer.Option(metavar="LATER", help="A later backup, even of a damaged house, whose further commands to add."),
    ] = None,
) -> None:
    """Load a backup into an empty house, whole or not at all. The house may have another name than it had.

    It needs the administrator's rights. It exits with 1 if the house holds anything, and with 2 for a damaged file. If
    it is killed it leaves keys named restoring:..., which are no part of the house and expire in six hours.

    --commands-from is refused if the two backups' commands differ, or if an earlier edition decided a command that the
    first does not reach.
    """
    backup = Continued(file, commands_from) if commands_from else Backup(file)
    backup.check()
    with open_client(redis_url, house) as client:
        lengths = restore_house(client, backup)
    if as_json:
        print_json({"house": client.house, "file": file, "from_house": backup.house, **counts(lengths)})
    else:
        print(printable(f"Restored house {client.house} from a backup of {backup.house}: {in_words(lengths)}."))
