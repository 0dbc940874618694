"""The ids of a file's commands. They come from its content, so that a house knows what it has had before."""

import json
from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.deposits import RecordCollateral
from backstop.contracts.envelope import content_digest
from backstop.contracts.events.house import CommandAccepted
from backstop.topology import INTAKE
from backstop_files.shapes import table_field
from backstop_files.sheets.commands import CommandFile, FileCommand
from backstop_files.sheets.date_forms import readings
from backstop_intake import queries as intake
from backstop_views.booking.tries import SOURCE, digest, tries_at
from backstop_views.replica import Replica

__all__ = ["SOURCE", "Identified", "digest", "identify"]


@dataclass
class Identified:
    """`key` stands for the content, and `id` for one try at sending it. `earlier` is the try that took effect."""

    command: FileCommand
    key: str
    id: str
    earlier: intake.FirstUse | None


def identify(house: Replica, file: CommandFile, batch: str) -> list[Identified]:
    """Rows that are alike are told apart by how many came before, so that each counts."""
    found, alike = [], Counter[str]()
    for command in file.commands:
        content = digest(file.contract.type, batch, _content(file, command, house.states[INTAKE].today))
        alike[content] += 1
        found.append(_latest_try(house, file, command, f"{content}-{alike[content]}"))
    return found


def _content(file: CommandFile, command: FileCommand, today: date) -> list[Any]:
    data = command.data
    if name := table_field(file.contract):
        # Rows with no date are today's. Collateral is not: loaded again, it would undo a default's draw on it.
        daily = file.contract is not RecordCollateral and not all("date" in row for row in data[name])
        return [data | {name: sorted(map(repr, data[name]))}, str(today) if daily else ""]
    if file.contract is not RecordPayment:
        return [data]
    same = {name: data[name] for name in ("member", "division", "reference")} if "reference" in data else data
    return [same, _in_any_order(file.days[command.rows[0]])]


def _in_any_order(cell: str) -> Any:
    """A payment's date only tells it from others, so nobody need say whether its day or month comes first."""
    day = next(iter(readings(cell).values()), None)
    return [day.year, *sorted((day.month, day.day))] if day else cell


def _latest_try(house: Replica, file: CommandFile, command: FileCommand, key: str) -> Identified:
    """An id that was refused is spent, and so is one whose rows have since been replaced or edited."""
    tries, last = tries_at(house, key)
    if last is None or _is_replaced(house, file, command, last.number) or _is_edited(file, command, last):
        return Identified(command, key, f"{key}.{tries}", None)
    return Identified(command, key, f"{key}.{tries - 1}", last)


def _is_edited(file: CommandFile, command: FileCommand, last: intake.FirstUse) -> bool:
    """A payment's amount is no part of its key."""
    is_payment = file.contract is RecordPayment
    return is_payment and last.digest != content_digest(RecordPayment.model_validate_json(json.dumps(command.data)))


def _is_replaced(house: Replica, file: CommandFile, command: FileCommand, number: int) -> bool:
    if not (name := table_field(file.contract)):
        return False
    members = {row.get("member") for row in command.data[name]}
    for record in house.client.records(INTAKE, range(number + 1, house.position + 2)):
        if record.subject == file.contract.type.encode() and isinstance(later := record.event(), CommandAccepted):
            same_division = getattr(later.command, "division", None) == command.data.get("division")
            overlaps = any(getattr(row, "member", None) in members for row in getattr(later.command, name))
            if same_division and overlaps and house.refusal_of(record.number) is None:
                return True
    return False
