"""Saying, in a user's words, why data does not fit its contract."""

from difflib import get_close_matches
from typing import NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

MOST_TOLD = 10


class Problem(NamedTuple):
    path: tuple[str | int, ...]
    cause: str

    def __str__(self) -> str:
        where = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:70]}" for part in self.path)
        return f"{where.lstrip('.')}: {self.cause}" if where else self.cause


def problems(error: ValidationError) -> list[Problem]:
    found = error.errors(include_url=False)
    missing = [detail["loc"] for detail in found[:100] if detail["type"] == "missing"]
    return [
        Problem(tuple(part for part in detail["loc"] if part != "[key]"), _cause(detail, missing)) for detail in found
    ]


def in_one_line(found: list[Problem]) -> str:
    more = f"; and {len(found) - MOST_TOLD} more" if len(found) > MOST_TOLD else ""
    return "; ".join(map(str, found[:MOST_TOLD])) + more


def _cause(detail: ErrorDetails, missing: list[tuple[str | int, ...]]) -> str:
    message = detail["msg"].removeprefix("Value error, ")
    match detail["type"]:
        case "missing":
            return "is required"
        case "extra_forbidden":
            *parent, name = detail["loc"]
            near = get_close_matches(str(name)[:70], [str(p[-1]) for p in missing if list(p[:-1]) == parent])
            return "unknown field" + (f" (did you mean {near[0]}?)" if near else "")
        case "literal_error":
            return f"{str(detail['input'])[:40]!r} should be {detail['ctx']['expected']}"
        case "value_error":
            return message
    return message[0].lower() + message[1:]
