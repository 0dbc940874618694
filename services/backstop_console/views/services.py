"""How far each service has got."""

from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.topology import SERVICES
from backstop_console.views.terminal import Sheet


def service_positions(client: Client) -> dict[str, Any]:
    positions = {service: client.progress(service).position for service in SERVICES}
    commands = client.redis.xlen(client.key(streams.COMMANDS))
    return {
        "commands": commands,
        "notices": client.redis.xlen(client.key(streams.NOTICES)),
        "dead_letters": client.redis.xlen(client.key(streams.DEAD_LETTERS)),
        "services": {name: {"position": at, "lag": commands - at} for name, at in positions.items()},
    }


def services_sheet(positions: dict[str, Any]) -> Sheet:
    rows = [[name, service["position"], service["lag"]] for name, service in positions["services"].items()]
    note = "{commands:,} commands, {notices:,} notices, {dead_letters:,} dead letters.".format_map(positions)
    return Sheet("Services", ["Service", "Finished", "Behind"], rows, note)
