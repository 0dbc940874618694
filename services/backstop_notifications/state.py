"""What notifications knows, and how each event changes that."""

from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.membership import MemberAdmitted
from backstop.contracts.fields import Money
from backstop.money import Cents, add_to
from backstop.service import Evolve, HouseState


class NoticesIssued(Event, type="notices.issued"):
    """The next `count` notices. `digest` is SHA-256 of their bodies, so the chain covers the public streams."""

    count: int
    digest: str


class RecoveryNoted(Event, type="recovery.noted"):
    event: str
    division: str
    amount: Money


@dataclass
class State(HouseState):
    issued: int = 0
    members: set[str] = field(default_factory=set)
    # Membership leaves a day's recoveries out of the claims that it tells of on that day. By event and division.
    recovered_on: date = date.min
    recovered: dict[str, dict[str, Cents]] = field(default_factory=dict)

    def recovered_today(self, event: str, division: str) -> Cents:
        return self.recovered.get(event, {}).get(division, 0) if self.recovered_on == self.today else 0


evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members.add(event.member)


@evolve
def _issued(state: State, event: NoticesIssued) -> None:
    state.issued += event.count


@evolve
def _recovered(state: State, event: RecoveryNoted) -> None:
    if state.recovered_on != state.today:
        state.recovered_on, state.recovered = state.today, {}
    add_to(state.recovered.setdefault(event.event, {}), {event.division: event.amount})
