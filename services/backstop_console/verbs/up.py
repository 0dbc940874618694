"""`backstop up`."""

import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from backstop.runtime.connection import without_secrets
from backstop_admin.connecting import open_client
from backstop_admin.local.data_dir import announced, claimed
from backstop_admin.local.fleet import Fleet, running_fleet
from backstop_admin.local.processes import interrupt_on_termination
from backstop_admin.local.server import EmbeddedServer, embedded_server
from backstop_admin.locating import load_settings
from backstop_console.options import House, RedisUrl, new_app

app = new_app()

DataDir = Annotated[
    Path | None, typer.Option("--data-dir", help="Else BACKSTOP_DATA_DIR, else ~/.local/share/backstop.")
]


@app.command()
def up(data_dir: DataDir = None, redis_url: RedisUrl = None, house: House = None) -> None:
    """Run the services until stopped, on a durable embedded server unless a Redis URL is given."""
    settings = load_settings(data_dir=data_dir, redis_url=redis_url, house=house)
    interrupt_on_termination()
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        url, server = settings.redis_url, None
        if url is None:
            server = stack.enter_context(embedded_server(stack.enter_context(claimed(settings.data_dir))))
            url = server.url
            stack.enter_context(announced(settings.data_dir, url))
        with open_client(url, settings.house) as client:
            client.redis.ping()
        fleet = stack.enter_context(
            running_fleet(
                redis_url=url,
                house=settings.house,
                data_dir=str(settings.data_dir),
                # The embedded server has a new address each time, and the services must know it again.
                server_name="embedded" if server else settings.server_name or "",
                metrics_port=str(settings.metrics_port or ""),
                wait_for_replicas=str(settings.wait_for_replicas),
            )
        )
        print(f"House {settings.house} is up on {without_secrets(url)}. Ctrl-C stops it.", flush=True)
        while True:
            time.sleep(0.5)
            _revive(fleet, server)


def _revive(fleet: Fleet, server: EmbeddedServer | None) -> None:
    """Start again whatever was killed. A service that stopped itself has found a fault, and ends the house."""
    if server and server.process and server.process.poll() is not None:
        print("The embedded server stopped, and is being started again.", file=sys.stderr)
        server.start()
    for service, process in list(fleet.processes.items()):
        if (status := process.poll()) is not None and status <= 0:
            print(f"{service} was stopped, and is being started again.", file=sys.stderr)
            fleet.start(service)
    fleet.check()
