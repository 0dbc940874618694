"""Every command and notice, by type."""

import importlib
import pkgutil
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache

from backstop.contracts.base import Command, Event, Notice


@cache
def _load(kind: str) -> None:
    package = importlib.import_module(f"backstop.contracts.{kind}")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")


def commands() -> Mapping[str, type[Command]]:
    _load("commands")
    return Command.registry


def events() -> Mapping[str, type[Event]]:
    """The shared events, and the private ones of the services imported so far."""
    _load("events")
    return Event.registry


def notices() -> Mapping[str, type[Notice]]:
    _load("notices")
    return Notice.registry


def command_named(name: str) -> type[Command]:
    known = commands()
    if name not in known:
        near = get_close_matches(name[:80], known, n=1)
        raise ValueError(f"{name[:80]!r} is not a command" + (f": did you mean {near[0]}?" if near else ""))
    return known[name]
