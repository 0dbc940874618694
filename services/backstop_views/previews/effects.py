"""What commands would cause, by the real rules on a copy of the house."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts import catalogue
from backstop.contracts.base import Command, Event
from backstop.contracts.commands.controls import ApproveCommand
from backstop.contracts.commands.house import AdvanceDate
from backstop.contracts.envelope import Malformed, read_command
from backstop.contracts.events.controls import awaiting
from backstop.contracts.events.house import CommandAccepted
from backstop.progress import tracked
from backstop.runtime.outcome import Outcome
from backstop.runtime.simulation import Played, Simulation
from backstop.topology import ALLOCATION, INTAKE, MEMBERSHIP
from backstop_allocation import queries as allocation
from backstop_files.scenarios.scenario import Step
from backstop_intake import queries as intake
from backstop_membership import queries as membership
from backstop_views.controls.approvals import lockout_warning
from backstop_views.previews.cautions import cautions
from backstop_views.previews.passing import deadlines_passed, move_in_words
from backstop_views.previews.positions import before_and_after, takes_back
from backstop_views.sheet import Sheet
from backstop_views.sources.states import States
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.names import with_names

# The deadlines need the CCLF's state, which a preview of anything else can leave unread.
_MAY_MOVE_DATE = (AdvanceDate.type, ApproveCommand.type)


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
    warnings: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)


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
    trial = _Trial(house, may_move_date=any(step.type in _MAY_MOVE_DATE for step in steps))
    decided = {step.decides for step in steps}
    effects, state = trial.effects, trial.house.intake
    controls = intake.controls(state)
    for step in tracked(steps, "Trying the commands", len(steps)):
        played = house.send(step.body)
        outcome = trial.take(played)
        if outcome.waiting and not step.must_wait and step.id not in decided:
            approved = trial.take(house.suppose_approved(outcome.repeats or outcome.number), supposed=True)
            fate = f"be rejected: {approved.reason}" if approved.reason else "have these effects."
            effects.remarks.append(f"{step.type} would be {awaiting(outcome.approvers)}. Approved now, it would {fate}")
            outcome = approved if approved.reason else outcome
        moved, effects.last_date = state.today != effects.last_date, state.today
        idle = played.outcome.rejected or outcome.repeats or (step.type == AdvanceDate.type and not moved)
        if is_final(step) and not idle and step.type not in effects.final:
            effects.final.append(step.type)
        effects.outcomes.append(outcome)
    if (now := intake.controls(state)) and now != controls and (warning := lockout_warning(now)):
        effects.remarks.append(warning)
    return trial.finish()


def try_approval(house: Simulation, waiting: int) -> Effects:
    trial = _Trial(house, may_move_date=True)
    trial.effects.outcomes.append(trial.take(house.suppose_approved(waiting), supposed=True))
    return trial.finish()


class _Trial:
    """Sets the house after some commands against the house before them."""

    def __init__(self, house: Simulation, may_move_date: bool) -> None:
        self.house = States.of(house)
        today = self.house.intake.today
        self.effects = Effects(today, today)
        self._positions = allocation.positions(self.house.allocation)
        self._deadlines = deadlines_sheet(self.house) if may_move_date and today > date.min else None
        self._commands: list[Command] = []
        self._events: list[Event] = []

    def take(self, played: Played, supposed: bool = False) -> Outcome:
        """The first notice of a supposed approval is left out, since nobody gave it."""
        self.effects.notices += played.notices[supposed:]
        first = played.events(INTAKE)[0].event
        if isinstance(first, CommandAccepted) and not played.outcome.rejected:
            self._commands.append(first.command)
            for service in MEMBERSHIP, ALLOCATION:
                self._events += (dated.event for dated in played.events(service) if dated.event.publisher == service)
        return played.outcome

    def finish(self) -> Effects:
        effects, state, sheets = self.effects, self.house.intake, []
        effects.last_date = state.today
        if self._deadlines and effects.first_date < effects.last_date:
            effects.remarks.append(move_in_words(state.calendar, effects.first_date, effects.last_date))
            sheets.append(deadlines_passed(self._deadlines, effects.last_date))
        positions = allocation.positions(self.house.allocation)
        if any(map(_corrects, self._commands)) or takes_back(self._positions, positions):
            sheets.append(before_and_after(self._positions, positions))
        names = membership.names(self.house.membership)
        effects.sheets = with_names(sheets, names)
        effects.warnings = cautions(self.house, self._commands, self._events, names)
        return effects


def _corrects(command: Command) -> bool:
    return command.is_final and any(getattr(command, name, None) for name in ("reason", "received_on"))
