"""Members' names beside their ids, for tables that people read."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from backstop_views.sheet import Sheet

_OF_MEMBERS = ("Member", "Defaulter", "Default")


def with_names(sheets: Iterable[Sheet], names: Mapping[str, str]) -> list[Sheet]:
    return [_named(sheet, names) for sheet in sheets]


def named(member: str, names: Mapping[str, str]) -> str:
    """For a sentence."""
    return f"{member} ({names[member]})" if member in names else member


def _named(sheet: Sheet, names: Mapping[str, str]) -> Sheet:
    place = next((place for place, heading in enumerate(sheet.columns) if heading in _OF_MEMBERS), None)
    if place is None or "Name" in sheet.columns or not any(row[place] in names for row in sheet.rows):
        return sheet
    rows = [[*row[: place + 1], names.get(str(row[place])), *row[place + 1 :]] for row in sheet.rows]
    return replace(sheet, columns=[*sheet.columns[: place + 1], "Name", *sheet.columns[place + 1 :]], rows=rows)
