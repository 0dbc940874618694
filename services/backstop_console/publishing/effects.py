"""What commands would cause, by the real rules on a copy of the house."""

import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts import catalogue
from backstop.contracts.base import Command
from backstop.contracts.commands.house import AdvanceDate
from backstop.contracts.envelope import Malformed, read_command
from backstop.contracts.events.controls import awaiting
from backstop.failures import printable
from backstop.money import parse_dollars
from backstop.progress import tracked
from backstop.runtime.outcome import Outcome
from backstop.runtime.simulation import Simulation
from backstop.topology import INTAKE
from backstop_console.terminal import print_sheets
from backstop_files.scenarios.scenario import Step
from backstop_intake import queries
from backstop_views.controls.approvals import lockout_warning
from backstop_views.sheet import Dollars, Sheet


@dataclass
class Effects:
    """`final` are the types of the commands that would take effect and could not be undone.

    A command that would wait is taken as approved at once. `remarks` say so.
    """

    first_date: date
    last_date: date
    outcomes: list[Outcome] = field(default_factory=list)
    notices: list[bytes] = field(default_factory=list)
    final: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def is_final(step: Step) -> bool:
    """The step is read only if its type does not settle it."""
    contract = catalogue.commands().get(step.type)
    if contract is None or contract.is_final is Command.is_final:
        return contract is not None and contract.final
    try:
        return read_command(step.body)[1].is_final
    except Malformed:
        return False


def try_steps(house: Simulation, steps: Sequence[Step]) -> Effects:
    intake = house.states[INTAKE]
    effects, decided = Effects(intake.today, intake.today), {step.decides for step in steps}
    controls = queries.controls(intake)
    for step in tracked(steps, "Trying the commands", len(steps)):
        played = house.send(step.body)
        outcome, notices = played.outcome, played.notices
        if outcome.waiting and not step.must_wait and step.id not in decided:
            approved = try_approval(house, outcome.repeats or outcome.number)
            fate = f"be rejected: {reason}" if (reason := approved.outcomes[0].reason) else "have these effects."
            effects.remarks.append(f"{step.type} would be {awaiting(outcome.approvers)}. Approved now, it would {fate}")
            outcome, notices = approved.outcomes[0] if reason else outcome, notices + approved.notices
        moved, effects.last_date = intake.today != effects.last_date, intake.today
        idle = played.outcome.rejected or outcome.repeats or (step.type == AdvanceDate.type and not moved)
        if is_final(step) and not idle and step.type not in effects.final:
            effects.final.append(step.type)
        effects.outcomes.append(outcome)
        effects.notices += notices
    if (now := queries.controls(intake)) and now != controls and (warning := lockout_warning(now)):
        effects.remarks.append(warning)
    return effects


def try_approval(house: Simulation, waiting: int) -> Effects:
    """The first notice is left out, since it would tell of an approval that nobody gave."""
    intake = house.states[INTAKE]
    today, played = intake.today, house.suppose_approved(waiting)
    return Effects(today, intake.today, [played.outcome], played.notices[1:])


def show_effects(effects: Effects, *, most_notices: int | None, stderr: bool) -> None:
    out, notices = sys.stderr if stderr else sys.stdout, [json.loads(body) for body in effects.notices]
    if repeats := sum(outcome.repeats is not None for outcome in effects.outcomes):
        print(f"Already sent, and without further effect: {repeats:,} of {len(effects.outcomes):,}.", file=out)
    for remark in effects.remarks:
        print(printable(remark), file=out)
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
