"""`backstop repair`."""

from typing import Annotated

import typer

from backstop.failures import printable
from backstop_admin.repairs.house import open_for_repair, repair_house
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json

app = new_app()


@app.command()
def repair(
    accept_loss: Annotated[
        bool, typer.Option("--accept-loss", help="Let the services go on from a server that has lost commits.")
    ] = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Mend members' streams, keys of the wrong type and used-up entry ids. It needs the administrator's rights.

    A member's stream that was deleted or trimmed is made again from the common stream, with the same entries and ids. A
    key of the wrong type is renamed to set-aside:TIME:NAME. A command with the greatest possible id is given the id
    after its predecessor's, and keeps its place. A sound house is left as it is. If `backstop up` has ended because of
    the fault, this starts the embedded server for itself.
    """
    with open_for_repair(redis_url, house) as client:
        done = []
        for line in repair_house(client, accept_loss):
            done.append(line)
            if not as_json:
                print(printable(line), flush=True)
    if as_json:
        print_json({"house": client.house, "repairs": done})
    else:
        print("Start any service that has stopped." if done else "Nothing was found to repair.")
