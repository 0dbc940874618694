"""Every entry of the commands stream takes effect once, waits for approval, or is turned away with a reason."""

from collections.abc import Iterator
from typing import Any

from backstop.contracts.base import Command, Event
from backstop.contracts.commands.controls import (
    ApproveCommand,
    Decide,
    EnableControls,
    EnrolOperator,
    HoldCommand,
    RevokeOperator,
)
from backstop.contracts.envelope import Malformed, Received, Supposed, content_digest, read_command, wire_data
from backstop.contracts.events.controls import ApprovalRequested
from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.service import Post, Refusal, Service, on
from backstop.topology import INTAKE
from backstop_intake import approvals, operators
from backstop_intake.days import decide_house
from backstop_intake.dead_letters import set_aside
from backstop_intake.repeats import answer_repeat, shared_source
from backstop_intake.signers import check_rights, signer_of
from backstop_intake.state import State, evolve

# The fields that every event about an entry has: `source`, `id`, `number` and `digest`.
About = dict[str, Any]


def take_in(state: State, received: Received) -> Iterator[Event | Post]:
    controls, via = state.controls, None
    try:
        envelope, command = read_command(received.body)
        signer = signer_of(controls, envelope, received.body) if controls else None
    except Malformed as malformed:
        yield from set_aside(received, malformed)
        return
    source, id, digest = envelope.source, envelope.id, content_digest(command)
    about: About = {"source": source, "id": id, "number": received.number, "digest": digest}
    first = state.seen.find(source, id)
    if controls and not first and (via := shared_source(envelope)):
        first = state.seen.find(via, id)
    if first:
        yield answer_repeat(state, first, **about)
        return
    try:
        if signer:
            check_rights(signer, command.type)
        yield from _decide(state, command, about | {"signed_under": controls.number, "via": via} if controls else about)
    except Refusal as refusal:
        yield CommandRejected(**about, reason=str(refusal))


def suppose_approved(state: State, supposed: Supposed) -> Iterator[Event]:
    """For a preview. No entry of the commands stream leads here."""
    about: About = {"source": "preview", "id": str(supposed.number), "number": supposed.number, "digest": "0" * 24}
    try:
        yield from _approve(state, state.waiting[supposed.waiting], about, None)
    except Refusal as refusal:
        yield CommandRejected(**about, reason=str(refusal))


def _decide(state: State, command: Command, about: About) -> Iterator[Event]:
    source, number = about["source"], about["number"]
    if command.owner == INTAKE and isinstance(command, Decide):
        request = approvals.request_to_decide(state, source, command)
        if type(command) is ApproveCommand:
            yield from _approve(state, request, about, command.reason)
        else:
            yield CommandAccepted(**about, command=command)
            yield approvals.decision(request, "declined", source, number, command.reason)
        return
    events = _own_events(state, command, number)
    if state.controls and approvals.must_wait(state, command):
        names = approvals.approvers(state.controls, source, command.type)
        yield CommandAccepted(**about, command=HoldCommand(approvers=names))
        yield ApprovalRequested(
            source=source,
            id=about["id"],
            number=number,
            command_type=command.type,
            data=wire_data(command),
            approvers=names,
        )
        return
    yield CommandAccepted(**about, command=command)
    if events:
        yield from approvals.lapses(state, events, number)
        yield from events


def _approve(state: State, request: ApprovalRequested, about: About, reason: str | None) -> Iterator[Event]:
    """The approval's entry is accepted as the command that waited, so the other services need know nothing of it."""
    command, number = approvals.held_command(request), about["number"]
    events = _own_events(state, command, number)
    yield CommandAccepted(**about, approves=request.number, command=command)
    yield approvals.decision(request, "approved", about["source"], number, reason)
    yield from approvals.lapses(state, events, number)
    yield from events


def _own_events(state: State, command: Command, number: int) -> list[Event]:
    events = decide_house(state, command)
    if command.owner != INTAKE:
        return events
    match command:
        case EnableControls():
            return [operators.enable(state, command, number)]
        case EnrolOperator():
            return [operators.enrol(state, command, number)]
        case RevokeOperator():
            return [operators.revoke(state, command, number)]
        case HoldCommand():
            raise Refusal(f"only intake writes {command.type}: send the command itself")
    return events


service = Service(INTAKE, State, evolve, [on(Received, take_in), on(Supposed, suppose_approved)])
