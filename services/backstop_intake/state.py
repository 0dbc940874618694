"""What intake knows, and how each event changes that."""

from dataclasses import dataclass, field

from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.service import Evolve, HouseState
from backstop_intake.seen import SeenCommands


@dataclass
class State(HouseState):
    seen: SeenCommands = field(default_factory=SeenCommands)


evolve = Evolve[State]()


@evolve
def _accepted(state: State, event: CommandAccepted) -> None:
    state.seen.add(event.source, event.id, event.digest, event.number)


@evolve
def _rejected(state: State, event: CommandRejected) -> None:
    if event.digest is not None:
        state.seen.add(event.source, event.id, event.digest, event.number)
