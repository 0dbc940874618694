"""A scenario as the commands that it stands for, in order of date. The whole file is checked before any is sent."""

from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Any

from yaml import SequenceNode

from backstop.contracts.commands.house import AdvanceDate, OpenHouse
from backstop.contracts.envelope import write_command
from backstop.failures import Unusable, at_most
from backstop_files.scenarios.document import Document
from backstop_files.scenarios.step import WrittenStep, read_step
from backstop_files.shapes import shape_of

SOURCE = "scenario"

_TOP_LEVEL = ("rulebook", "steps", "name", "description")
# Stands in while the first date is at fault, so that the later steps are still checked.
_SOME_DAY = date(1900, 1, 1)


@dataclass(frozen=True)
class Step:
    where: str
    type: str
    id: str
    body: bytes
    must_be_rejected: bool = False
    from_file: bool = False


@dataclass
class Scenario:
    """The first two steps open the house and set its date."""

    rulebook: str
    steps: list[Step] = field(default_factory=list)

    def add(
        self, where: str, type: str, data: dict[str, Any], must_be_rejected: bool = False, from_file: bool = False
    ) -> None:
        """An id depends on all the steps up to it. So a file that is sent again, or has grown, repeats nothing."""
        earlier = self.steps[-1].id if self.steps else ""
        id = sha256(write_command(type, data, source=SOURCE, id=earlier)).hexdigest()[:20]
        body = write_command(type, data, source=SOURCE, id=id)
        self.steps.append(Step(where, type, id, body, must_be_rejected, from_file))


def load_scenario(path: Path) -> Scenario:
    document = Document(path)
    top = document.fields(document.root, "`rulebook: ficc`")
    errors = [
        f"{document.where(document.root, [name])}: {name}: unknown field" for name in top if name not in _TOP_LEVEL
    ]
    rulebook = document.value(top["rulebook"]) if "rulebook" in top else None
    if rulebook not in (choices := shape_of(OpenHouse).fields["rulebook"].choices):
        errors.append(f"{document.where(top.get('rulebook'))}: rulebook: must be {' or '.join(choices)}")
    steps, scenario, today = top.get("steps"), Scenario(str(rulebook)), _SOME_DAY
    if not isinstance(steps, SequenceNode) or not steps.value:
        raise Unusable(*errors, f"{document.where(steps)}: steps: must be a list of one or more steps")
    for place, node in enumerate(steps.value):
        try:
            step = read_step(document, node, today)
        except Unusable as unusable:
            errors += unusable.lines
            continue
        today = _schedule(scenario, step, today) if place else _open_house(scenario, step)
        errors += step.errors
    if errors:
        raise Unusable(*at_most(errors))
    return scenario


def _open_house(scenario: Scenario, first: WrittenStep) -> date:
    if "date" not in first.fields:
        first.fault("date", "is required on the first step, since the house opens on it")
    day = first.day or _SOME_DAY
    opening = {"rulebook": scenario.rulebook, "date": str(day)}
    scenario.add(first.where, OpenHouse.type, opening)
    scenario.add(first.where, AdvanceDate.type, {"date": str(day)})
    if first.type != OpenHouse.type or [command.data for command in first.commands] != [opening]:
        _schedule(scenario, first, day)
    return day


def _schedule(scenario: Scenario, step: WrittenStep, today: date) -> date:
    """Add a step, after any change of date that it needs, and return the date that the house is then at."""
    day = step.day or today
    if day < today:
        if not step.must_be_rejected:
            step.fault("date", f"{day} is in the past: an earlier step is on {today}")
        scenario.add(step.where, AdvanceDate.type, {"date": str(day)}, must_be_rejected=True)
        return today
    if day > today and step.type != AdvanceDate.type:
        scenario.add(step.where, AdvanceDate.type, {"date": str(day)})
    for command in step.commands:
        scenario.add(command.where, step.type, command.data, step.must_be_rejected, "file" in step.fields)
    return today if step.must_be_rejected and step.type == AdvanceDate.type else day
