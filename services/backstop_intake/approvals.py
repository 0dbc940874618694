"""Which commands wait for a second person, who that may be, and how the wait ends."""

import json
from collections.abc import Iterable, Iterator

from backstop.contracts import catalogue
from backstop.contracts.base import Command, Event
from backstop.contracts.commands.controls import ApproveCommand, Decide
from backstop.contracts.commands.house import AdvanceDate, AmendCalendar
from backstop.contracts.events.controls import ApprovalDecided, ApprovalRequested, ControlsSet, Decision
from backstop.contracts.events.house import DayBegan
from backstop.service import Refusal
from backstop_intake.operators import controls_of
from backstop_intake.state import State


def could_wait(contract: type[Command]) -> bool:
    return contract.final or contract is AmendCalendar or contract.is_final is not Command.is_final


def must_wait(state: State, command: Command) -> bool:
    """The calendar is a correction only when it is today's."""
    if type(command) is AdvanceDate:
        return command.date > state.calendar.after(state.today)
    if type(command) is AmendCalendar:
        return command.day == state.today
    return command.is_final


def approvers(controls: ControlsSet, source: str, kind: str) -> list[str]:
    others = (operator for operator in controls.operators if operator.name != source)
    return sorted(other.name for other in others if other.may_send(ApproveCommand.type) and other.may_send(kind))


def held_command(request: ApprovalRequested) -> Command:
    try:
        return catalogue.command_named(request.command_type).model_validate_json(json.dumps(request.data))
    except ValueError:
        raise Refusal(f"this release cannot read command {request.number}: decline it, and send it again") from None


def request_to_decide(state: State, name: str, command: Decide) -> ApprovalRequested:
    """The waiting command, if this operator may approve or decline it."""
    operator, request = controls_of(state).operator(name), _find(state, command.source, command.id)
    if name == request.source and type(command) is ApproveCommand:
        raise Refusal(f"{name} sent command {request.number}, and nobody may approve their own: another operator must")
    if operator is None or not operator.may_send(request.command_type):
        raise Refusal(f"{name} may not send {request.command_type}, and so may not approve or decline it")
    return request


def _find(state: State, source: str, id: str) -> ApprovalRequested:
    for request in state.waiting.values():
        if (request.source, request.id) == (source, id):
            return request
    for earlier in state.decided.values():
        if (earlier.source, earlier.id) == (source, id):
            raise Refusal(no_longer_waiting(earlier))
    raise Refusal(f"no command from {source} with the id {id} is waiting: `backstop approvals` lists those that are")


def no_longer_waiting(decided: ApprovalDecided) -> str:
    return f"command {decided.number} is no longer waiting: at command {decided.decided_at} it {decided.fate}"


def decision(
    request: ApprovalRequested, made: Decision, by: str | None, number: int, reason: str | None
) -> ApprovalDecided:
    about = request.model_dump(include={"source", "id", "number", "command_type"})
    return ApprovalDecided(**about, decision=made, decided_by=by, decided_at=number, reason=reason)


def lapses(state: State, events: Iterable[Event], number: int) -> Iterator[ApprovalDecided]:
    """Of the commands that these events, which are yet to happen, leave with no day or no sender."""
    for event in events if state.waiting else ():
        for request in list(state.waiting.values()):
            if reason := _cause_of_lapse(state, request, event):
                yield decision(request, "lapsed", None, number, reason)


def _cause_of_lapse(state: State, request: ApprovalRequested, event: Event) -> str | None:
    if type(event) is DayBegan:
        return f"the date changed from {state.today} before anyone approved it"
    if type(event) is ControlsSet:
        was, now = controls_of(state).operator(request.source), event.operator(request.source)
        if was is None or now is None or now.key != was.key:
            return "the key that signed it was revoked"
        if not now.may_send(request.command_type):
            return f"{now.name} may no longer send it"
    return None
