"""What an audit can find: a difference, which ends it, or a variance, which a new release may explain."""

import json
from dataclasses import dataclass
from typing import Any

ABSENT = object()


class Difference(Exception):
    """`entry` is an id on `stream`, and `command` the number of the command that it belongs to."""

    def __init__(self, stream: str, entry: bytes | None, problem: str) -> None:
        super().__init__(problem)
        self.stream, self.entry, self.problem = stream, entry and entry.decode(), problem
        self.command: int | None = None
        self.command_entry: str | None = None

    def __str__(self) -> str:
        place = f"{self.stream} {self.entry}" if self.entry else self.stream
        cause = f" (command {self.command}, which is commands {self.command_entry})" if self.command else ""
        return f"{place} {self.problem}{cause}"


@dataclass
class Variances:
    """Intact entries that this release would put in other words, or open with other rulebook files."""

    strict: bool = False
    count: int = 0
    first: str | None = None

    def note(self, variance: Difference) -> None:
        if self.strict:
            raise variance
        self.count += 1
        self.first = self.first or str(variance)


def contrast(stored: Any, replayed: Any, path: str = "", witness: str = "a replay gives") -> str | None:
    """The first place where two JSON values differ, in words."""
    if isinstance(stored, list) and isinstance(replayed, list):
        stored, replayed = dict(enumerate(stored)), dict(enumerate(replayed))
    if isinstance(stored, dict) and isinstance(replayed, dict):
        found = (
            contrast(stored.get(name, ABSENT), replayed.get(name, ABSENT), f"{path}.{name}" if path else name, witness)
            for name in replayed | stored
        )
        return next(filter(None, found), None)
    if stored == replayed and type(stored) is type(replayed):
        return None
    return f"has {_shown(stored)} for {path or 'its body'}, where {witness} {_shown(replayed)}"


def _shown(value: Any) -> str:
    text = "nothing" if value is ABSENT else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 400 else text[:400] + "..."
