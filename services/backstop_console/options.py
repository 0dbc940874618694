"""The flags that verbs share."""

from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Print JSON Lines.")]
RedisUrl = Annotated[
    str | None, typer.Option("--redis-url", help="Else BACKSTOP_REDIS_URL, else the server of `backstop up`.")
]
House = Annotated[str | None, typer.Option("--house", help="Else BACKSTOP_HOUSE, else ficc.")]
Timeout = Annotated[
    float, typer.Option("--timeout", min=0.1, help="Seconds to wait for a service that makes no progress.")
]
ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A YAML or JSON file, or the name of a packaged example.")
]

DEFAULT_TIMEOUT = 30.0


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
