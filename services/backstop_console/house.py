"""Finding a running house, and reading its services' states."""

from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.store import progress_of
from backstop_console.locating import find_url, load_settings, usable_settings
from backstop_console.options import DEFAULT_TIMEOUT
from backstop_console.wiring import load_service

__all__ = ["find_url", "load_settings", "open_client", "read_state", "rebuild"]


def open_client(redis_url: str | None, house: str | None, timeout: float = DEFAULT_TIMEOUT) -> Client:
    settings = load_settings(redis_url=redis_url, house=house)
    url, replicas = find_url(settings), settings.wait_for_replicas
    with usable_settings():
        return Client(url, settings.house, source="console", timeout=timeout, wait_for_replicas=replicas)


def rebuild(client: Client, service: str) -> Rebuild:
    """A service as it stood at its last commit."""
    with client.redis.pipeline(transaction=True) as reads:
        reads.xrevrange(client.key(streams.progress(service)), count=1)
        reads.xlen(client.key(streams.events(service)))
        last, length, snapshot = reads.get(client.key(streams.snapshot(service))).execute()
    rebuilt = Rebuild(load_service(service), progress_of(last), length, snapshot)
    while not rebuilt.done:
        rebuilt.replay(client.entries(rebuilt.stream, b"(" + rebuilt.head.id, rebuilt.progress.head.id))
    return rebuilt


def read_state(client: Client, service: str) -> Any:
    return rebuild(client, service).decider.state
