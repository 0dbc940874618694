"""A scenario as the commands that it stands for. The whole file is checked before any is sent."""

from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Any

from yaml import Node, SequenceNode

from backstop.contracts.base import Command
from backstop.contracts.catalogue import command_named
from backstop.contracts.commands.house import AdvanceDate, OpenHouse
from backstop.contracts.envelope import write_command
from backstop_console.checking import check_command, wire_data
from backstop_console.failures import Unusable
from backstop_console.scenarios.document import Document
from backstop_console.shapes import shape_of, table_field
from backstop_console.sheets.reader import read_rows

SOURCE = "scenario"
MOST_ERRORS = 100

_TOP_LEVEL = ("rulebook", "steps", "name", "description")
_STEP_FIELDS = ("type", "date", "expect", "file")


@dataclass(frozen=True)
class Step:
    where: str
    type: str
    id: str
    body: bytes
    must_be_rejected: bool = False


@dataclass
class Scenario:
    """The first two steps open the house and set its date."""

    rulebook: str
    steps: list[Step] = field(default_factory=list)

    def add(self, where: str, type: str, data: dict[str, Any], must_be_rejected: bool = False) -> None:
        """An id depends on all the steps up to it. So a file that is sent again, or has grown, repeats nothing."""
        earlier = self.steps[-1].id if self.steps else ""
        id = sha256(write_command(type, data, source=SOURCE, id=earlier)).hexdigest()[:20]
        self.steps.append(Step(where, type, id, write_command(type, data, source=SOURCE, id=id), must_be_rejected))


def load_scenario(path: Path) -> Scenario:
    return _Reader(Document(path)).read()


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.today: date | None = None

    def read(self) -> Scenario:
        document = self.document
        top = document.fields(document.root)
        errors = [f"{document.where(top[name])}: {name}: unknown field" for name in top if name not in _TOP_LEVEL]
        rulebook = document.value(top["rulebook"]) if "rulebook" in top else None
        if rulebook not in (choices := shape_of(OpenHouse).fields["rulebook"].choices):
            errors.append(f"{document.where(top.get('rulebook'))}: rulebook: must be {' or '.join(choices)}")
        steps, scenario = top.get("steps"), Scenario(str(rulebook))
        if not isinstance(steps, SequenceNode) or not steps.value:
            raise Unusable(*errors, f"{document.where(steps)}: steps: must be a list of one or more steps")
        for node in steps.value:
            try:
                self._add_step(scenario, node)
            except Unusable as unusable:
                errors += unusable.lines
        if errors:
            more = [f"and {len(errors) - MOST_ERRORS} more"] if len(errors) > MOST_ERRORS else []
            raise Unusable(*errors[:MOST_ERRORS], *more)
        return scenario

    def _add_step(self, scenario: Scenario, node: Node) -> None:
        where, fields = self.document.where(node), self.document.fields(node)
        errors: list[str] = []
        expect = self.document.value(fields["expect"]) if "expect" in fields else "accepted"
        if expect not in ("accepted", "rejected"):
            errors.append(f"{self.document.where(fields['expect'])}: expect: must be rejected, or left out")
        rejected = expect == "rejected"
        day = self._day(node, fields, errors)
        if "type" not in fields:
            raise Unusable(*errors, f"{where}: type: is required")
        kind = str(self.document.value(fields["type"]))
        data = self._data(kind, node, fields, day, rejected, errors)
        if day is not None and self.today is None:
            scenario.add(where, OpenHouse.type, {"rulebook": scenario.rulebook, "date": str(day)})
            scenario.add(where, AdvanceDate.type, {"date": str(day)})
            self.today = day
            if kind == OpenHouse.type and data.get("rulebook") == scenario.rulebook and not errors:
                return
        if day is not None and self.today is not None and day != self.today:
            if day < self.today and not rejected:
                errors.append(f"{where}: date: {day} is in the past: an earlier step is on {self.today}")
            elif day < self.today:
                kind, data = AdvanceDate.type, {"date": str(day)}
            elif kind != AdvanceDate.type:
                scenario.add(where, AdvanceDate.type, {"date": str(day)})
            if not (rejected and kind == AdvanceDate.type):
                self.today = max(day, self.today)
        if errors:
            raise Unusable(*errors)
        scenario.add(where, kind, data, rejected)

    def _day(self, node: Node, fields: dict[str, Node], errors: list[str]) -> date | None:
        if "date" not in fields and self.today is not None:
            return self.today
        given = {"date": self.document.value(fields["date"])} if "date" in fields else {}
        checked = check_command(AdvanceDate, given)
        if isinstance(checked, list):
            errors += [f"{self.document.where(node, problem.path)}: {problem}" for problem in checked]
        return checked.date if isinstance(checked, AdvanceDate) else None

    def _data(
        self, kind: str, node: Node, fields: dict[str, Node], day: date | None, rejected: bool, errors: list[str]
    ) -> dict[str, Any]:
        """A step that must be rejected is sent as written, whatever is wrong with it."""
        try:
            contract = command_named(kind)
        except ValueError as error:
            errors += [] if rejected else [f"{self.document.where(fields['type'])}: type: {error}"]
            return {}
        shapes = shape_of(contract).fields
        data = {
            name: self.document.value(value, shapes.get(name))
            for name, value in fields.items()
            if name not in _STEP_FIELDS
        }
        if "date" in shapes:
            data["date"] = str(day or date(2000, 1, 1))
        if "file" in fields:
            try:
                data |= self._rows_from_file(contract, fields)
            except Unusable as unusable:
                errors += unusable.lines
                return {}
        checked = check_command(contract, data)
        if not isinstance(checked, list):
            return wire_data(checked)
        errors += [] if rejected else [f"{self.document.where(node, problem.path)}: {problem}" for problem in checked]
        return data

    def _rows_from_file(self, contract: type[Command], fields: dict[str, Node]) -> dict[str, Any]:
        where, name = self.document.where(fields["file"]), table_field(contract)
        if name is None or name in fields:
            raise Unusable(
                f"{where}: file: " + (f"give it or {name}, not both" if name else f"{contract.type} has no rows")
            )
        path = self.document.path.parent / str(self.document.value(fields["file"]))
        if not path.is_file():
            raise Unusable(f"{where}: file: there is no file {path}")
        row = shape_of(contract).fields[name].item
        assert row is not None
        return {name: read_rows(path, row)}
