"""A scenario as the commands that it stands for, in order of date. The whole file is checked before any is sent."""

from dataclasses import dataclass, field, replace
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Any

from yaml import SequenceNode

from backstop.contracts.commands.house import AdvanceDate, OpenHouse
from backstop.contracts.envelope import write_command
from backstop.failures import Unusable, at_most
from backstop_files.scenarios.document import Document
from backstop_files.scenarios.signing import OpenKey, Signers, named_keys_only
from backstop_files.scenarios.step import WrittenStep, read_step
from backstop_files.shapes import shape_of

SOURCE = "scenario"

_TOP_LEVEL = ("rulebook", "steps", "name", "description")
# Stands in while the first date is at fault, so that the later steps are still checked.
_SOME_DAY = date(1900, 1, 1)


@dataclass(frozen=True)
class Step:
    """`signed_by` is a private key's file. An approval or a refusal `decides` the step with that id."""

    where: str
    type: str
    id: str
    body: bytes
    must_be_rejected: bool = False
    from_file: bool = False
    must_wait: bool = False
    signed_by: Path | None = None
    decides: str | None = None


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


def load_scenario(path: Path, open_key: OpenKey = named_keys_only) -> Scenario:
    """For a new house. The steps after a `controls.enable` are signed."""
    scenario = read_scenario(path)
    return Scenario(scenario.rulebook, list(Signers(open_key).sign(scenario.steps)))


def read_scenario(path: Path) -> Scenario:
    """With nothing signed yet."""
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
    latest = None
    for place, node in enumerate(steps.value):
        try:
            step = read_step(document, node, today)
        except Unusable as unusable:
            errors += unusable.lines
            continue
        start = len(scenario.steps)
        today = _schedule(scenario, step, today) if place else _open_house(scenario, step)
        _note_controls(scenario.steps, start, step, latest)
        latest = latest if step.decides_latest else scenario.steps[-1].id if scenario.steps else None
        errors += step.errors
    if errors:
        raise Unusable(*at_most(errors))
    return scenario


def _note_controls(steps: list[Step], start: int, written: WrittenStep, latest: str | None) -> None:
    """The step's key also signs the change of date that comes before it."""
    if not (written.signed_by or written.must_wait or written.decides_latest):
        return
    if written.decides_latest and latest is None:
        written.fault("type", "has no step before it to decide")
    for place, step in enumerate(steps[start:], start):
        own: dict[str, Any] = {"must_wait": written.must_wait, "decides": latest if written.decides_latest else None}
        steps[place] = replace(step, signed_by=written.signed_by, **own if step.type == written.type else {})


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
