"""The flags that verbs share."""

from collections.abc import Callable
from inspect import Parameter, Signature, signature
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
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before sending what cannot be undone.")]
ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A YAML or JSON file, or the name of a packaged example.")
]

DEFAULT_TIMEOUT = 30.0


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def named_parameters(verb: Callable[..., None]) -> list[Parameter]:
    return [p for p in signature(verb).parameters.values() if p.kind is not Parameter.VAR_KEYWORD]


def with_parameters(verb: Callable[..., None], parameters: list[Parameter]) -> Callable[..., None]:
    """Have Typer see these parameters on a verb that takes them as keywords."""
    verb.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    verb.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return verb
