"""`backstop notices`."""

import json
from contextlib import suppress
from typing import Annotated

import typer

from backstop.failures import printable
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_lines

app = new_app()


@app.command()
def notices(
    member: Annotated[str | None, typer.Option(help="Only this member's, and those to all members.")] = None,
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Wait for more, until stopped.")] = False,
    after: Annotated[int, typer.Option(min=0, help="Start after the notice with this `sequence`.")] = 0,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Print the notices, oldest first."""
    with open_client(redis_url, house) as client, suppress(KeyboardInterrupt):
        for delivery in client.notices(member, after=f"{after}-0", follow=follow):
            if as_json:
                print_lines([delivery.body])
            else:
                notice = json.loads(delivery.body)["data"]
                print(f"{notice['issued_on']}  {notice['number']:<9}  {printable(notice['text'])}", flush=True)
