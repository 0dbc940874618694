"""Reading a running house's services."""

from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.store import rebuild_from
from backstop_views.wiring import load_service


def last_commit(client: Client, service: str) -> list[Any]:
    """Its progress, the length of its events and its snapshot, at one instant."""
    with client.redis.pipeline(transaction=True) as reads:
        reads.xrevrange(client.key(streams.progress(service)), count=1)
        reads.xlen(client.key(streams.events(service)))
        return list(reads.get(client.key(streams.snapshot(service))).execute(raise_on_error=False))


def rebuild(client: Client, service: str) -> Rebuild:
    """A service as it stood at its last commit."""
    rebuilt = rebuild_from(load_service(service), last_commit(client, service))
    catch_up(client, rebuilt)
    return rebuilt


def catch_up(client: Client, rebuilt: Rebuild) -> None:
    while not rebuilt.done:
        rebuilt.replay(client.entries(rebuilt.stream, b"(" + rebuilt.head.id, rebuilt.progress.head.id))


def read_state(client: Client, service: str) -> Any:
    return rebuild(client, service).decider.state
