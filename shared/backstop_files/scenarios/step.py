"""One step of a scenario as it is written, checked against its contract."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from yaml import MappingNode, Node

from backstop.contracts.base import Command
from backstop.contracts.catalogue import command_named
from backstop.contracts.commands.controls import Decide
from backstop.contracts.commands.house import AdvanceDate
from backstop.contracts.envelope import wire_data
from backstop.contracts.problems import Problem, problems
from backstop.failures import Unusable
from backstop_files.checking import check_command
from backstop_files.key_files import with_keys_read
from backstop_files.scenarios.document import Document
from backstop_files.shapes import Shape, shape_of, table_field
from backstop_files.sheets.commands import FileCommand, read_commands, takes_a_file
from backstop_files.sheets.reading import AS_MARKED, Reading

_OWN_FIELDS = ("type", "date", "expect", "file", "signed_by")
_FLAGS_AS_FIELDS = "in a scenario, a flag goes beside the path, as in `file: {path: deposits.csv, date_order: dmy}`"


@dataclass
class WrittenStep:
    """`day` is None if the step has no date, or one at fault. A `file` may make it several `commands`."""

    document: Document
    node: Node
    fields: dict[str, Node]
    type: str = ""
    day: date | None = None
    must_be_rejected: bool = False
    commands: list[FileCommand] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    must_wait: bool = False
    signed_by: Path | None = None
    decides_latest: bool = False

    @property
    def where(self) -> str:
        return self.document.where(self.node)

    def tell(self, problem: Problem) -> str:
        split = problem.cause == "unknown field" and str(problem.path[-1])[:3].isdigit()
        advice = " (inside { }, write an amount without commas)" if split else ""
        return f"{self.document.where(self.node, problem.path)}: {problem}{advice}"

    def fault(self, name: str, cause: str) -> None:
        self.errors.append(self.tell(Problem((name,), cause)))

    def value(self, name: str, shape: Shape | None = None) -> Any:
        return self.document.value(self.fields[name], shape) if name in self.fields else None


def read_step(document: Document, node: Node, today: date) -> WrittenStep:
    step = WrittenStep(document, node, document.fields(node))
    if (expect := step.value("expect")) not in (None, "accepted", "rejected", "waiting"):
        step.fault("expect", "must be rejected, or left out, or under controls waiting")
    step.must_be_rejected, step.must_wait = expect == "rejected", expect == "waiting"
    if "signed_by" in step.fields:
        name = step.value("signed_by")
        step.signed_by = document.path.parent / Path(str(name).replace("\\", "/")).expanduser()
        if not isinstance(name, str) or not step.signed_by.is_file():
            step.fault("signed_by", f"needs the file of a private key, and there is none at {step.signed_by}")
    if "date" in step.fields:
        checked = check_command(AdvanceDate, {"date": step.value("date", Shape("date"))})
        step.errors += map(step.tell, checked) if isinstance(checked, list) else ()
        step.day = checked.date if isinstance(checked, AdvanceDate) else None
    step.type = str(step.value("type") or "")
    try:
        _read_command(step, step.day or today)
    except Unusable as unusable:
        step.errors += unusable.lines
    return step


def _read_command(step: WrittenStep, day: date) -> None:
    """A step that must be rejected is sent as written, whatever is wrong with its fields."""
    try:
        contract = command_named(step.type)
    except ValueError as error:
        step.commands = [FileCommand(step.where, {})]
        if not (step.must_be_rejected and step.type):
            step.fault("type", str(error) if step.type else "is required")
        return
    shapes = shape_of(contract).fields
    data = {name: step.value(name, shapes.get(name)) for name in step.fields if name not in _OWN_FIELDS}
    data = {name: value for name, value in data.items() if value is not None or name not in shapes}
    if "date" in shapes:
        data["date"] = str(day)
    if issubclass(contract, Decide) and not data.keys() & {"source", "id"}:
        # A step's id and signer are not known until it is signed, and are filled in then.
        step.decides_latest, data = True, data | {"source": "scenario", "id": "the step before"}
    data = with_keys_read(contract, data, step.document.path.parent)
    if "file" in step.fields:
        _read_file(step, contract, data)
        return
    checked = check_command(contract, data)
    step.commands = [FileCommand(step.where, data if isinstance(checked, list) else wire_data(checked))]
    if isinstance(checked, list) and not step.must_be_rejected:
        step.errors += map(step.tell, checked)


def _read_file(step: WrittenStep, contract: type[Command], data: dict[str, Any]) -> None:
    if not takes_a_file(contract):
        return step.fault("file", f"{contract.type} has no rows")
    if (rows := table_field(contract)) in data:
        return step.fault("file", f"give it or {rows}, not both")
    name, reading = _file_and_reading(step)
    path = step.document.path.parent / Path(name.replace("\\", "/"))
    if not name or not path.is_file():
        return step.fault("file", f"there is no file {path}" if name else "needs a path")
    where = step.document.where(step.node, ["file"])
    try:
        found = read_commands(contract, path, data, reading, step.tell).commands
    except Unusable as unusable:
        lines = [line.replace("give --division", "give the step a division") for line in unusable.lines]
        lines += [_FLAGS_AS_FIELDS] if any(" --" in line or "(--" in line for line in lines) else []
        step.errors += [line if line.startswith(f"{step.document.path}:") else f"{where}: {line}" for line in lines]
        return None
    step.commands = [FileCommand(f"{where}: {command.where}", command.data) for command in found]
    return None


def _file_and_reading(step: WrittenStep) -> tuple[str, Reading]:
    written = step.value("file")
    if not isinstance(step.fields["file"], MappingNode):
        return written if isinstance(written, str) else "", AS_MARKED
    name = written.pop("path", None)
    try:
        return name if isinstance(name, str) else "", Reading(**{k.replace("-", "_"): v for k, v in written.items()})
    except ValidationError as error:
        raise Unusable(*(step.tell(Problem(("file", *path), cause)) for path, cause in problems(error))) from None
