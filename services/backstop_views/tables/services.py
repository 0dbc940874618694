"""How far each service has got, and whether it is well."""

from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.runtime.health import Health, read_health
from backstop.topology import SERVICES
from backstop_views.sheet import Sheet

# `backstop health` gives a long reason whole.
WIDEST_HEALTH = 70


def service_positions(client: Client) -> dict[str, Any]:
    positions = {service: client.progress(service).position for service in SERVICES}
    commands = client.redis.xlen(client.key(streams.COMMANDS))
    services = {
        name: _standing(positions[name], commands, health)
        for name, health in read_health(client.redis, client.house, SERVICES).items()
    }
    return {
        "commands": commands,
        "notices": client.redis.xlen(client.key(streams.NOTICES)),
        "dead_letters": client.redis.xlen(client.key(streams.DEAD_LETTERS)),
        "services": services,
    }


def _standing(position: int, commands: int, health: Health) -> dict[str, Any]:
    if health.state == "waiting" and position == commands:
        health = Health("ok")  # It has caught up since its last report.
    return {"position": position, "lag": commands - position, "healthy": health.healthy, **health._asdict()}


def services_sheet(positions: dict[str, Any]) -> Sheet:
    rows = [
        [name, at["position"], at["lag"], str(Health(at["state"], at["detail"]))[:WIDEST_HEALTH]]
        for name, at in positions["services"].items()
    ]
    note = "{commands:,} commands, {notices:,} notices, {dead_letters:,} dead letters.".format_map(positions)
    return Sheet("Services", ["Service", "Finished", "Behind", "Health"], rows, note)
