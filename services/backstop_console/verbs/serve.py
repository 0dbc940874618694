"""`backstop serve`."""

import asyncio
from typing import Annotated

import typer

from backstop.failures import Unusable
from backstop.topology import SERVICES
from backstop_console.options import House, RedisUrl, new_app

app = new_app()


@app.command()
def serve(
    service: Annotated[str | None, typer.Argument(metavar="SERVICE", help=", ".join(SERVICES))] = None,
    list_names: Annotated[bool, typer.Option("--list", help="Print the services' names, one a line.")] = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Run one service until stopped. It logs to standard error."""
    if list_names:
        print(*SERVICES, sep="\n")
        return
    if service not in SERVICES:
        raise Unusable(f"name one service to run: {', '.join(SERVICES)}")
    from backstop.runtime import application
    from backstop.runtime.address import read_url
    from backstop.runtime.logs import configure_logs
    from backstop_admin.locating import find_url, load_settings, usable_settings
    from backstop_views.wiring import load_service

    settings = load_settings(redis_url=redis_url, house=house)
    configure_logs(settings.log_level)
    with usable_settings():
        status = asyncio.run(application.serve(load_service(service), read_url(find_url(settings)), settings))
    raise typer.Exit(status)
