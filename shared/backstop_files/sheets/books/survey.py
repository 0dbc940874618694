"""What is learnt of a workbook before its values are read."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from backstop_files.sheets.currencies import CODE_OR_SIGN

Place = tuple[int, int]

# As xls and xlsb number them.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_HARMLESS_GAPS = 1_000_000


@dataclass
class Survey:
    """One sheet. Rows and columns count from 0, and `rows` and `columns` are those that hold a value.

    calamine lays a sheet out as one rectangle, so a stray cell far from the rest would take gigabytes.
    Such a sheet is handed to it with the gaps closed.
    """

    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    hidden: set[int] = field(default_factory=set)
    shown: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)

    @property
    def area(self) -> int:
        return len(self.rows) * len(self.columns)

    @cached_property
    def has_gaps(self) -> bool:
        return bool(self.rows) and (max(self.rows) + 1) * (max(self.columns) + 1) > self.area + _HARMLESS_GAPS


@dataclass
class Surveyed:
    """`content` is the workbook with any gaps closed, and `sheets` are in its order."""

    content: bytes
    sheets: list[Survey]
    from_1904: bool


def closed_up(used: set[int]) -> dict[int, int]:
    return {place: index for index, place in enumerate(sorted(used))}


def is_telling(code: str) -> bool:
    """Whether a number format shows more than the number: an id's leading zeros, or another currency."""
    return bool(re.fullmatch("00+", code) or CODE_OR_SIGN.search(code))


def as_shown(number: str, code: str) -> str | None:
    if currency := CODE_OR_SIGN.search(code):
        return f"{currency[0]} {number}"
    whole = number.removesuffix(".0")
    return whole.zfill(len(code)) if whole.isdigit() else None
