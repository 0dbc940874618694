"""What membership knows."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop.contracts.events.clearing_fund import LiquidityUseChanged
from backstop.contracts.events.outlook import OutlookChanged
from backstop.money import Cents
from backstop.service import HouseState, Refusal, did_you_mean, refuse_strangers
from backstop_membership.loss_events import EventPeriod, HeldLoss, LossEvent
from backstop_membership.members import Membership


@dataclass
class State(HouseState):
    """`members` and `periods` are kept by division."""

    members: dict[str, dict[str, Membership]] = field(default_factory=dict)
    periods: dict[str, dict[date, EventPeriod]] = field(default_factory=dict)
    events: dict[str, LossEvent] = field(default_factory=dict)
    held: list[HeldLoss] = field(default_factory=list)
    liquidity_uses: dict[str, LiquidityUseChanged] = field(default_factory=dict)
    lapsed: dict[str, Cents] = field(default_factory=dict)
    federal_funds_percent: dict[date, Decimal] = field(default_factory=dict)
    # How many entries of each kind the events' histories have ever had.
    recorded: Counter[str] = field(default_factory=Counter)
    # As last taken in: allocation's outlook, and each open CCLF repo's event and amount.
    outlook: OutlookChanged = field(default_factory=OutlookChanged)
    outlook_passed_on: bool = True
    repos: dict[str, tuple[str, Cents]] = field(default_factory=dict)

    def membership(self, member: str, division: str) -> Membership:
        found = self.members.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            hint = did_you_mean(member, self.members.get(division, {}))
            raise Refusal(f"{member} is not a member of {division}{hint}")
        return found

    def check_members(self, division: str, members: Iterable[str]) -> None:
        self.check_division(division)
        refuse_strangers(members, self.members.get(division, {}), division)

    def memberships(self, where: Callable[[Membership], object]) -> list[Membership]:
        found = [membership for members in self.members.values() for membership in filter(where, members.values())]
        return sorted(found, key=lambda membership: (membership.division, membership.member))

    def event(self, event: str) -> LossEvent:
        if event not in self.events:
            advice = did_you_mean(event, self.events) or ": send member.cease_to_act or non_default_loss.declare first"
            raise Refusal(f"there is no event {event}{advice}")
        return self.events[event]

    def loss_event(self, event: str, division: str) -> LossEvent:
        found = self.event(event)
        if division not in found.event_periods:
            raise Refusal(f"{event} is an event in {' and '.join(found.event_periods)}, not in {division}")
        return found

    def defaulter_of(self, event: str, division: str) -> Membership:
        defaulter = self.loss_event(event, division).defaulter
        if defaulter is None:
            raise Refusal(f"{event} is not a default")
        return self.members[division][defaulter]

    def claim_on(self, membership: Membership) -> Cents:
        claims = self.events[membership.default].claims if membership.default else {}
        return max(0, claims.get(membership.division, 0))

    def period_of(self, event: str, division: str) -> EventPeriod:
        first_day = self.loss_event(event, division).event_periods[division]
        return self.periods[division][first_day]
