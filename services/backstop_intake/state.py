"""What intake knows, and how each event changes that."""

from dataclasses import dataclass, field

from backstop.contracts.events.controls import ApprovalDecided, ApprovalRequested, ControlsSet
from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.service import Evolve, HouseState
from backstop_intake.seen import SeenCommands


@dataclass
class State(HouseState):
    """`waiting` and `decided` go by the number of the command that was held."""

    seen: SeenCommands = field(default_factory=SeenCommands)
    controls: ControlsSet | None = None
    waiting: dict[int, ApprovalRequested] = field(default_factory=dict)
    decided: dict[int, ApprovalDecided] = field(default_factory=dict)


evolve = Evolve[State]()


@evolve
def _accepted(state: State, event: CommandAccepted) -> None:
    state.seen.add(event.via or event.source, event.id, event.digest, event.number)


@evolve
def _rejected(state: State, event: CommandRejected) -> None:
    if event.digest is not None:
        state.seen.add(event.source, event.id, event.digest, event.number)


@evolve
def _controls_set(state: State, event: ControlsSet) -> None:
    state.controls = event


@evolve
def _requested(state: State, event: ApprovalRequested) -> None:
    state.waiting[event.number] = event


@evolve
def _decided(state: State, event: ApprovalDecided) -> None:
    del state.waiting[event.number]
    state.decided[event.number] = event
