"""Tracing the refusal of a command with many rows to the rows that cause it."""

from collections import defaultdict
from uuid import uuid4

from backstop.contracts.envelope import write_command
from backstop.progress import tracked
from backstop.runtime.simulation import Simulation
from backstop_files.shapes import table_field
from backstop_files.sheets.commands import CommandFile, FileCommand


def refused_rows(house: Simulation, file: CommandFile, command: FileCommand, reason: str) -> list[str]:
    """Each member's rows are tried alone, and then each row of those refused. This spoils the house's copy."""
    name, table = table_field(file.contract), file.table
    if table is None:
        return [f"{command.where}: {reason}"]

    def refusal(places: list[int]) -> str | None:
        data = command.data | {str(name): [command.data[str(name)][place] for place in places]}
        return house.send(write_command(file.contract.type, data, source="trial", id=str(uuid4()))).outcome.reason

    causes: dict[str, list[int]] = {reason: [0]} if name is None else defaultdict(list)
    by_member = defaultdict(list)
    for place, index in enumerate(command.rows if name else ()):
        by_member[table.rows[index].get("member")].append(place)
    for places in tracked(by_member.values(), "Finding the rows at fault", len(by_member)):
        if (together := refusal(places)) is not None:
            alone = [(cause, place) for place in places if (cause := refusal([place])) is not None]
            for cause, place in alone or [(together, places[0])]:
                causes[cause].append(place)
    lines = []
    for cause, places in sorted(causes.items(), key=lambda item: item[1][0]):
        index = command.rows[places[0]]
        row = table.rows[index]
        named = next((key for key in ("notice", "kind", "member") if key in row and cause.startswith(row[key])), None)
        others = len({table.places[command.rows[place]][0] for place in places}) - 1
        more = f" (and in {others:,} more {'row' if others == 1 else 'rows'})" if others else ""
        lines.append(f"{table.faults.where(*table.place(index, named))}: {cause}{more}")
    return lines or [f"{command.where}: {reason}"]
