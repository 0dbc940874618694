"""Finding a notice by its number or its `sequence`, and those that came before it."""

import json
import re
from itertools import islice
from typing import Any, TypeVar

from pydantic_core import to_json

from backstop.contracts import catalogue
from backstop.contracts.base import Notice
from backstop.failures import Unusable
from backstop_views.sources.source import Source

N = TypeVar("N", bound=Notice)

_REFERENCE = re.compile(r"(?:(LA|N)-?)?([0-9]{1,15})")
# The type comes before any text of a user's.
_ENVELOPE = 200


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


def notices_before(source: Source, sequence: int, *kinds: type[N], **fields: object) -> list[N]:
    """Those of these kinds that have these values. Few are wanted, so the text is searched before any is parsed."""
    by_type = {kind.type.encode(): kind for kind in kinds}
    of_type = re.compile(b'"type":"(%b)"' % b"|".join(map(re.escape, by_type))).search
    values, found = [to_json(value) for value in fields.values()], []
    for body in islice(source.notices(), sequence - 1):
        if (match := of_type(body, 0, _ENVELOPE)) and all(value in body for value in values):
            found.append(typed(by_type[match[1]], json.loads(body)["data"]))
    return [notice for notice in found if all(getattr(notice, name) == fields[name] for name in fields)]


def count_before(source: Source, notice: dict[str, Any], own: bool = False) -> int:
    """How many notices of its type came before it, to anyone or to its `own` member."""
    whose = {"member": notice["data"]["member"]} if own else {}
    return len(notices_before(source, int(notice["sequence"]), catalogue.notices()[notice["type"]], **whose))


def typed(kind: type[N], data: dict[str, Any]) -> N:
    return kind.model_validate_json(json.dumps(data), extra="ignore")
