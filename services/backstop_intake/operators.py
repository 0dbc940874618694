"""Turning controls on, and changing the operators."""

from collections.abc import Sequence

from backstop.contracts import catalogue
from backstop.contracts.commands.controls import (
    ApproveCommand,
    EnableControls,
    EnrolOperator,
    Operator,
    RevokeOperator,
    covers,
)
from backstop.contracts.envelope import SHARED_SOURCES
from backstop.contracts.events.controls import ControlsSet, Revoked
from backstop.service import Refusal
from backstop_intake.state import State


def controls_of(state: State) -> ControlsSet:
    if state.controls is None:
        raise Refusal("the house has no controls: send controls.enable first")
    return state.controls


def enable(state: State, command: EnableControls, number: int) -> ControlsSet:
    if state.controls is not None:
        raise Refusal(f"controls are already on, since command {state.controls.since}: use operator.enrol")
    for place, operator in enumerate(command.operators):
        _check_newcomer(operator, command.operators[:place])
    _check_two_can_approve(command.operators)
    return ControlsSet(number=number, since=number, realm=command.realm, operators=command.operators, revoked=[])


def enrol(state: State, command: EnrolOperator, number: int) -> ControlsSet:
    controls, operator = controls_of(state), Operator(**dict(command))
    if operator in controls.operators:
        raise Refusal(f"{operator.name} already has this key and these rights")
    for old in controls.revoked:
        if old.key == operator.key:
            raise Refusal(f"command {old.number} revoked this key of {old.name}: make a new one")
    others = [other for other in controls.operators if other.name != operator.name]
    _check_newcomer(operator, others)
    return _with_operators(controls, [*others, operator], number)


def revoke(state: State, command: RevokeOperator, number: int) -> ControlsSet:
    controls = controls_of(state)
    if controls.operator(command.name) is None:
        raise Refusal(f"{command.name} is not an operator of this house")
    return _with_operators(controls, [other for other in controls.operators if other.name != command.name], number)


def _with_operators(controls: ControlsSet, operators: list[Operator], number: int) -> ControlsSet:
    _check_two_can_approve(operators)
    kept = {operator.key for operator in operators}
    dropped = [Revoked(name=old.name, key=old.key, number=number) for old in controls.operators if old.key not in kept]
    return controls.model_copy(update={"number": number, "operators": operators, "revoked": controls.revoked + dropped})


def _check_newcomer(operator: Operator, others: Sequence[Operator]) -> None:
    if operator.name in SHARED_SOURCES:
        raise Refusal(f"{operator.name} is the name of a part of the console: give the operator another")
    for other in others:
        if other.name.casefold() == operator.name.casefold():
            raise Refusal(f"there is already an operator named {other.name}")
        if other.key == operator.key:
            raise Refusal(f"{operator.name} has the same key as {other.name}, who could then approve its own commands")
    for pattern in operator.may:
        if not any(covers(pattern, kind) for kind in catalogue.commands()):
            raise Refusal(f"{operator.name} may send {pattern}, and no command has such a type")


def _check_two_can_approve(operators: Sequence[Operator]) -> None:
    able = [operator.name for operator in operators if operator.may_send(ApproveCommand.type)]
    if len(able) < 2:
        who = f"only {able[0]}" if able else "nobody"
        raise Refusal(f"at least two operators must be able to send {ApproveCommand.type}, and {who} would be")
