"""The settings, and the server that they lead to."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from backstop.contracts.problems import problems
from backstop.failures import UNREACHABLE, Failure, Unusable
from backstop.runtime.address import BadUrl
from backstop.runtime.settings import BadSetting, Settings
from backstop_admin.local.data_dir import running_url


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


@contextmanager
def usable_settings() -> Iterator[None]:
    try:
        yield
    except BadUrl as error:
        raise Unusable(f"the Redis URL cannot be used: {error}") from None
    except BadSetting as error:
        raise Unusable(str(error)) from None
