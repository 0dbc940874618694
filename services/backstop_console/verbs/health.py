"""`backstop health`. A container runs it every few seconds, so it loads no service and no contract."""

import json
from typing import Annotated

import typer

from backstop.failures import Failure, Unusable, printable
from backstop.runtime.connection import connect
from backstop.runtime.health import read_health
from backstop.topology import SERVICES
from backstop_admin.locating import find_url, load_settings, usable_settings
from backstop_console.options import House, Json, RedisUrl, new_app

app = new_app()


@app.command()
def health(
    service: Annotated[str | None, typer.Argument(metavar="[SERVICE]", help="Else all of them.")] = None,
    timeout: Annotated[float, typer.Option(min=0.1, max=3600, help="Seconds to wait for Redis.")] = 3.0,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Exit with 1 if a service is stuck, stopped or not running, and with 3 if Redis cannot be reached."""
    if service is not None and service not in SERVICES:
        raise Unusable(f"{service} is not a service: name one of {', '.join(SERVICES)}")
    settings = load_settings(redis_url=redis_url, house=house)
    with usable_settings(), connect(find_url(settings), timeout) as redis:
        found = read_health(redis, settings.house, [service] if service else SERVICES)
    for name, report in found.items():
        line = {"service": name, "healthy": report.healthy, **report._asdict()}
        print(json.dumps(line) if as_json else printable(f"{name:<14}{report}"))
    if unwell := [name for name, report in found.items() if not report.healthy]:
        raise Failure(f"not healthy: {', '.join(unwell)}")
