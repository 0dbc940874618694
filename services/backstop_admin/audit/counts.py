"""How much a house holds."""

from collections.abc import Mapping

from backstop import streams
from backstop.topology import SERVICES


def counts(lengths: Mapping[str, int]) -> dict[str, int]:
    return {
        "commands": lengths.get(streams.COMMANDS, 0),
        "events": sum(lengths.get(streams.events(service), 0) for service in SERVICES),
        "notices": lengths.get(streams.NOTICES, 0),
        "dead_letters": lengths.get(streams.DEAD_LETTERS, 0),
    }


def in_words(lengths: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts(lengths).items())
