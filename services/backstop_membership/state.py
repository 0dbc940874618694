"""What membership knows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.events.membership import RosterEntry
from backstop.money import Cents
from backstop.service import HouseState, Refusal, some_of
from backstop_membership.events import ActualDeposit


@dataclass
class Termination:
    """A Voluntary Termination Notice."""

    given_on: date
    accept_by: date
    termination_date: date
    accepted: bool = False


@dataclass
class Membership:
    """One member in one division. `required` maps a day to its deposit and the excluded part of that."""

    member: str
    division: str
    name: str | None
    tier: int
    kind: str
    family: str | None
    since: date
    required: dict[date, tuple[Cents, Cents]] = field(default_factory=dict)
    actual: ActualDeposit = field(default_factory=ActualDeposit)
    default: str | None = None
    termination: Termination | None = None
    withdraws_on: date | None = None

    @property
    def ends_on(self) -> date | None:
        """Its Termination Date: the first day on which it is no member."""
        retires_on = self.termination.termination_date if self.termination and self.termination.accepted else None
        return min(filter(None, (retires_on, self.withdraws_on)), default=None)

    def has_left_by(self, day: date) -> bool:
        return self.ends_on is not None and self.ends_on <= day


@dataclass
class EventPeriod:
    division: str
    first_day: date
    last_day: date
    roster: dict[str, RosterEntry] | None = None


@dataclass
class LossEvent:
    defaulter: str | None
    event_periods: dict[str, date]


@dataclass
class State(HouseState):
    """`members` and `periods` are kept by division."""

    members: dict[str, dict[str, Membership]] = field(default_factory=dict)
    periods: dict[str, dict[date, EventPeriod]] = field(default_factory=dict)
    events: dict[str, LossEvent] = field(default_factory=dict)

    def membership(self, member: str, division: str) -> Membership:
        found = self.members.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            raise Refusal(f"{member} is not a member of {division}")
        return found

    def check_members(self, division: str, members: Iterable[str]) -> None:
        self.check_division(division)
        unknown = sorted(set(members) - self.members.get(division, {}).keys())
        if unknown:
            verb = "is not a member" if len(unknown) == 1 else "are not members"
            raise Refusal(f"{some_of(unknown)} {verb} of {division}")

    def memberships(self) -> Iterator[Membership]:
        for _, members in sorted(self.members.items()):
            yield from (members[member] for member in sorted(members))

    def loss_event(self, event: str, division: str) -> LossEvent:
        if event not in self.events:
            raise Refusal(f"there is no event {event}: send member.cease_to_act or non_default_loss.declare first")
        found = self.events[event]
        if division not in found.event_periods:
            raise Refusal(f"{event} is an event in {' and '.join(found.event_periods)}, not in {division}")
        return found

    def period_of(self, event: str, division: str) -> EventPeriod:
        first_day = self.loss_event(event, division).event_periods[division]
        return self.periods[division][first_day]
