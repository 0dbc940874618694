"""What commands would cause, by the real rules on a copy of the house."""

import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts import catalogue
from backstop.contracts.commands.house import AdvanceDate
from backstop.failures import printable
from backstop.money import parse_dollars
from backstop.progress import tracked
from backstop.runtime.outcome import Outcome
from backstop.runtime.simulation import Simulation
from backstop.topology import INTAKE
from backstop_console.terminal import print_sheets
from backstop_files.scenarios.scenario import Step
from backstop_views.sheet import Dollars, Sheet


@dataclass
class Effects:
    """`final` are the types of the commands that would take effect and could not be undone."""

    first_date: date
    last_date: date
    outcomes: list[Outcome] = field(default_factory=list)
    notices: list[bytes] = field(default_factory=list)
    final: list[str] = field(default_factory=list)


def is_final(step: Step) -> bool:
    return step.type in catalogue.commands() and catalogue.commands()[step.type].final


def try_steps(house: Simulation, steps: Sequence[Step]) -> Effects:
    intake = house.states[INTAKE]
    effects = Effects(intake.today, intake.today)
    for step in tracked(steps, "Trying the commands", len(steps)):
        played = house.send(step.body)
        moved, effects.last_date = intake.today != effects.last_date, intake.today
        idle = played.outcome.rejected or played.outcome.repeats or (step.type == AdvanceDate.type and not moved)
        if is_final(step) and not idle and step.type not in effects.final:
            effects.final.append(step.type)
        effects.outcomes.append(played.outcome)
        effects.notices += played.notices
    return effects


def show_effects(effects: Effects, *, most_notices: int | None, stderr: bool) -> None:
    out, notices = sys.stderr if stderr else sys.stdout, [json.loads(body) for body in effects.notices]
    if repeats := sum(outcome.repeats is not None for outcome in effects.outcomes):
        print(f"Already sent, and without further effect: {repeats:,} of {len(effects.outcomes):,}.", file=out)
    if date.min < effects.first_date < effects.last_date:
        print(f"The date would move from {effects.first_date} to {effects.last_date}.", file=out)
    if not notices:
        print("No notice would be issued.", file=out)
    amounts = defaultdict(list)
    for notice in notices:
        amounts[notice["type"], notice["data"].get("division") or ""].append(notice["data"].get("amount"))
    rows = [
        (kind, division, len(found), Dollars(sum(map(parse_dollars, found))) if all(found) else None)
        for (kind, division), found in amounts.items()
    ]
    print_sheets([Sheet("Notices that would be issued", ("Notice", "Division", "Count", "Total"), rows)], stderr=stderr)
    for notice in notices[:most_notices]:
        print(f"{notice['data']['issued_on']}  {printable(notice['data']['text'])}", file=out)
    if most_notices is not None and len(notices) > most_notices:
        print(f"and {len(notices) - most_notices:,} more: --dry-run shows them all.", file=out)
