"""What others may ask of intake."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from backstop.contracts.events.controls import ApprovalDecided, ControlsSet
from backstop_intake.approvals import approvers, could_wait, no_longer_waiting
from backstop_intake.proofs import Proof
from backstop_intake.seen import FirstUse, SeenCommands
from backstop_intake.state import State

__all__ = [
    "FirstUse",
    "Proof",
    "State",
    "WaitingCommand",
    "controls",
    "could_wait",
    "decisions",
    "first_use",
    "no_longer_waiting",
    "waiting",
    "with_no_controls",
    "with_no_ids_used",
]


class WaitingCommand(NamedTuple):
    """`approvers` are those who may approve it now."""

    number: int
    source: str
    id: str
    type: str
    data: dict[str, Any]
    approvers: list[str]


def first_use(state: State, source: str, id: str) -> FirstUse | None:
    """The command that took this id, if one has."""
    return state.seen.find(source, id)


def controls(state: State) -> ControlsSet | None:
    return state.controls


def waiting(state: State) -> list[WaitingCommand]:
    """Oldest first."""
    if (now := state.controls) is None:
        return []
    return [
        WaitingCommand(r.number, r.source, r.id, r.command_type, r.data, approvers(now, r.source, r.command_type))
        for r in state.waiting.values()
    ]


def decisions(state: State) -> Mapping[int, ApprovalDecided]:
    """How each wait ended, by the number of the command that was held."""
    return state.decided


def with_no_controls(state: State) -> State:
    """For a trial, which nobody signs or approves."""
    return replace(state, controls=None, waiting={}, decided={})


def with_no_ids_used(state: State) -> State:
    """For a what-if, which has ids of its own and need not copy millions of others. It has no controls either."""
    return replace(with_no_controls(state), seen=SeenCommands())
