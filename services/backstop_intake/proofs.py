"""What must hold of a recorded command under controls, whichever edition of the rules decided it."""

from collections.abc import Sequence

from backstop.contracts.base import Command, Event
from backstop.contracts.commands.controls import (
    ApproveCommand,
    EnableControls,
    EnrolOperator,
    HoldCommand,
    Operator,
    RevokeOperator,
)
from backstop.contracts.envelope import Malformed, read_command
from backstop.contracts.events.controls import ApprovalRequested, ControlsSet
from backstop.contracts.events.house import CommandAccepted, CommandUnreadable
from backstop.service import Refusal
from backstop_intake.approvals import approvers, held_command
from backstop_intake.signers import check_rights, signer_of
from backstop_intake.state import State


class Proof:
    """Made from the state before a command, and then shown the entry and intake's events for it."""

    def __init__(self, state: State) -> None:
        self._controls, self._waiting = state.controls, dict(state.waiting)

    def flaw(self, body: bytes | None, events: Sequence[Event]) -> str | None:
        fate = events[0]
        accepted = fate.command if isinstance(fate, CommandAccepted) else None
        try:
            if self._controls and not isinstance(fate, CommandUnreadable):
                self._check_entry(self._controls, body, events)
            elif isinstance(fate, CommandAccepted) and (fate.approves is not None or type(accepted) is HoldCommand):
                raise Refusal("it is held or approved in a house without controls")
            for event in events:
                if isinstance(event, ControlsSet):
                    self._check_operators(event, accepted)
        except (Malformed, Refusal) as flaw:
            return str(flaw)
        return None

    def _check_entry(self, controls: ControlsSet, body: bytes | None, events: Sequence[Event]) -> None:
        (envelope, sent), fate = read_command(body), events[0]
        signer = signer_of(controls, envelope, body)
        for request in (event for event in events if isinstance(event, ApprovalRequested)):
            if (request.source, request.id, held_command(request)) != (signer.name, envelope.id, sent):
                raise Refusal("the command that waits is not the one that was signed")
        if not isinstance(fate, CommandAccepted):
            return
        check_rights(signer, sent.type)
        if fate.approves is None:
            return
        held = self._waiting.get(fate.approves)
        if held is None or type(sent) is not ApproveCommand or (sent.source, sent.id) != (held.source, held.id):
            raise Refusal(f"it is not an approval of command {fate.approves}, or that was not waiting")
        if signer.name not in approvers(controls, held.source, held.command_type):
            raise Refusal(f"{signer.name} could not approve command {held.number}")
        if fate.command != held_command(held):
            raise Refusal(f"what took effect is not command {held.number}")

    def _check_operators(self, now: ControlsSet, command: Command | None) -> None:
        before, asked = self._controls, None
        if before is None and isinstance(command, EnableControls):
            asked = command.realm, command.operators
        elif before and isinstance(command, EnrolOperator | RevokeOperator):
            enrolled = [Operator(**dict(command))] if isinstance(command, EnrolOperator) else []
            asked = before.realm, [other for other in before.operators if other.name != command.name] + enrolled
        if (now.realm, now.operators) != asked:
            raise Refusal("the operators change in a way that the command does not ask")
