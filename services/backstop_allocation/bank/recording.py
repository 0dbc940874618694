"""Putting what the bank reports on record."""

from collections.abc import Generator

from backstop.contracts.base import Event
from backstop.contracts.commands.bank import ReportWire
from backstop_allocation.bank.events import WireRecognised, WireRecorded
from backstop_allocation.bank.state import Kind, Wire
from backstop_allocation.state import State


def reported(command: ReportWire, kind: Kind, payer: str | None = None) -> Wire:
    references = {name: value for name, value in command.references if value is not None}
    statements = [command.statement] if command.statement else []
    return Wire(kind, command.amount, references, command.value_date, command.text, payer or "", statements)


def record(state: State, new: Wire) -> Generator[Event, None, Wire]:
    yield WireRecorded(**{name: getattr(new, name) for name in WireRecorded.model_fields})
    return state.bank.wires[-1]


def recognised(wire: Wire, new: Wire) -> WireRecognised:
    return WireRecognised(wire=wire.number, references=new.references, statements=new.statements)
