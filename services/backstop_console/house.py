"""Finding a running house, and reading its services' states."""

from typing import Any

from pydantic import ValidationError

from backstop import streams
from backstop.client import Client
from backstop.contracts.problems import problems
from backstop.runtime.rebuild import Rebuild
from backstop.runtime.settings import Settings
from backstop.runtime.store import progress_of
from backstop_console.failures import UNREACHABLE, Failure, Unusable
from backstop_console.local.data_dir import running_url
from backstop_console.options import DEFAULT_TIMEOUT
from backstop_console.wiring import load_service


def load_settings(**flags: Any) -> Settings:
    """The environment's settings, under those flags that were given."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        raise Unusable(*(f"the setting {problem}" for problem in problems(error))) from None


def find_url(settings: Settings) -> str:
    if url := settings.redis_url or running_url(settings.data_dir):
        return url
    raise Failure("no house is running: start `backstop up`, or set BACKSTOP_REDIS_URL", status=UNREACHABLE)


def open_client(redis_url: str | None, house: str | None, timeout: float = DEFAULT_TIMEOUT) -> Client:
    settings = load_settings(redis_url=redis_url, house=house)
    try:
        return Client(find_url(settings), settings.house, source="console", timeout=timeout)
    except ValueError as error:
        raise Unusable(f"the Redis URL cannot be used: {error}") from None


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
