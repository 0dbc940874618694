"""Finding a notice by its number or its `sequence`."""

import json
import re
from itertools import islice
from typing import Any, TypeVar

from backstop.contracts.base import Notice
from backstop.failures import Unusable
from backstop_views.sources.source import Source

N = TypeVar("N", bound=Notice)

_REFERENCE = re.compile(r"(?:(LA|N)-?)?([0-9]{1,15})")


def find_notice(source: Source, reference: str) -> dict[str, Any]:
    """The whole CloudEvent. A number may be in any case, and without its zeros."""
    match = _REFERENCE.fullmatch(reference.strip().upper())
    if match is None:
        raise Unusable(
            f"{reference[:40]!r} is not a notice: give its number, as LA-000007 or N-000012, or its sequence"
        )
    series, serial = match[1], int(match[2])
    number = f"{series}-{serial:06}" if series else None
    # No notice's sequence is lower than the serial in its number.
    candidates = islice(source.notices(after=max(serial - 1, 0)), None if series == "LA" else min(serial, 1))
    wanted = f'"id":"{number}"'.encode() if number else b""
    for body in candidates:
        if wanted in body:
            found: dict[str, Any] = json.loads(body)
            return found
    raise Unusable(f"{source.name} has no notice {number or serial}: `backstop notices` lists them")


def count_before(source: Source, notice: dict[str, Any], own: bool = False) -> int:
    """How many notices of its type came before it, to anyone or to its `own` member."""
    marker = f'"type":"{notice["type"]}"'.encode()
    alike = (body for body in islice(source.notices(), int(notice["sequence"]) - 1) if marker in body)
    return sum(not own or json.loads(body)["data"]["member"] == notice["data"]["member"] for body in alike)


def typed(kind: type[N], data: dict[str, Any]) -> N:
    return kind.model_validate_json(json.dumps(data), extra="ignore")
