"""What notifications knows, and how each event changes that."""

from dataclasses import dataclass, field

from backstop.contracts.base import Event
from backstop.contracts.events.membership import MemberAdmitted
from backstop.service import Evolve, HouseState


class NoticesIssued(Event, type="notices.issued"):
    """The next `count` notices. `digest` is SHA-256 of their bodies, so the chain covers the public streams."""

    count: int
    digest: str


@dataclass
class State(HouseState):
    issued: int = 0
    members: set[str] = field(default_factory=set)


evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members.add(event.member)


@evolve
def _issued(state: State, event: NoticesIssued) -> None:
    state.issued += event.count
