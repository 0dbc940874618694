"""The audit trail as tables, records and CSV."""

import csv
from collections.abc import Iterable, Sequence
from datetime import datetime
from io import TextIOWrapper
from typing import IO, Any

from backstop_views.controls.trail import LARGE_GAP, Line
from backstop_views.sheet import Document, Sheet, cell_text

_COLUMNS = [name.replace("_", " ").capitalize() for name in Line._fields]
_NOTE = f"Times are UTC. A gap of more than {LARGE_GAP.seconds // 60} minutes between the two clocks is marked."


def as_record(line: Line) -> dict[str, Any]:
    return line._asdict() | {"received": _stamp(line.received), "sent": _stamp(line.sent)}


def trail_document(house: str, lines: Sequence[Line]) -> Document:
    """With every column, for a page or a workbook."""
    rows = [[*as_record(line).values()] for line in lines]
    summary = "Who sent each command, who approved it, and what became of it. Only a signed source is proven."
    return Document(f"Audit trail of house {house}", summary, [Sheet("Audit trail", _COLUMNS, rows, _NOTE)])


def trail_sheet(lines: Sequence[Line]) -> Sheet:
    """Narrow enough to read."""
    columns = ("Command", "Date", "Received", "Sent", "From", "Type", "Details", "Outcome")
    return Sheet("Audit trail", columns, [*map(_narrow, lines)], _NOTE, wrap=44)


def write_csv(lines: Iterable[Line], file: IO[bytes]) -> None:
    """Row by row, so that a trail of any length takes no more memory than a page of it."""
    text = TextIOWrapper(file, "utf-8-sig", newline="")
    rows = csv.writer(text)
    rows.writerow(Line._fields)
    rows.writerows(map(_cell, as_record(line).values()) for line in lines)
    text.detach()


def _cell(value: object) -> str:
    """Anyone can put text in the trail, and a spreadsheet would run some of it as a formula."""
    text = cell_text(value)
    return f"'{text}" if isinstance(value, str) and text.lstrip().startswith(("=", "+", "-", "@")) else text


def _narrow(line: Line) -> tuple[object, ...]:
    received = line.received and f"{line.received:%Y-%m-%d %H:%M:%S}"
    sent = line.sent and (f"{line.sent:%Y-%m-%d %H:%M:%S} LARGE GAP" if line.large_gap else f"{line.sent:%H:%M:%S}")
    sender = line.source and line.source + ("" if line.signed else " (unsigned)")
    outcome = line.reason if line.outcome == "waiting" else line.outcome
    if line.decided_by:
        decision = "declined" if line.outcome == "declined" else "approved"
        outcome = f"{decision} by {line.decided_by}" + ("" if line.outcome == decision else f", {outcome}")
    if line.reason and line.outcome != "waiting":
        outcome = f"{outcome}: {line.reason}"
    return line.number, line.business_date, received, sent, sender, line.type, line.details, outcome


def _stamp(time: datetime | None) -> str | None:
    return time.isoformat(timespec="milliseconds").replace("+00:00", "Z") if time else None
