"""Keys of the wrong type, and the acknowledgement of a loss."""

from collections.abc import Iterator

from backstop import streams
from backstop.client import Client
from backstop.topology import INTAKE, SERVICES
from backstop_admin.audit.cut import FIXED_STREAMS, members_streams


def _now(client: Client) -> int:
    seconds, microseconds = client.redis.time()
    return int(seconds * 10**6 + microseconds)


def set_aside_wrong_types(client: Client) -> Iterator[str]:
    """They are renamed, since they may be someone else's data."""
    types = dict.fromkeys((*FIXED_STREAMS, *members_streams(client)), "stream")
    types |= dict.fromkeys(map(streams.snapshot, SERVICES), "string")
    types |= dict.fromkeys(map(streams.health, SERVICES), "hash")
    for name, wanted in types.items():
        if (found := client.redis.type(client.key(name)).decode()) not in (wanted, "none"):
            aside = client.key(f"set-aside:{_now(client)}:{name}")
            client.redis.rename(client.key(name), aside)
            yield f"{client.key(name)} was a {found}, and not a {wanted}. It is now {aside}."


def accept_loss(client: Client) -> str:
    """Each service then takes what the server holds for the house's history, whatever its witness says."""
    key = streams.acknowledged(client.house)
    earlier = client.redis.mget(key)[0] or b""
    client.redis.set(key, max(_now(client), int(earlier) + 1 if earlier.isdigit() else 0))
    commands, notices = client.progress(INTAKE).position, client.redis.xlen(client.key(streams.NOTICES))
    return (
        f"The house goes on from command {commands:,} and notice {notices:,}. Send any later commands again, in their "
        "first order and with their first ids, before any new one."
    )
