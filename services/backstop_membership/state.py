"""What membership knows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop.contracts.events.clearing_fund import LiquidityUseChanged
from backstop.contracts.events.membership import Origin, RosterEntry
from backstop.money import Cents
from backstop.service import HouseState, Refusal, refuse_strangers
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
    """One member in one division. `required` maps days, in order, to the deposit and its excluded part."""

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
    left_services: dict[str, date] = field(default_factory=dict)
    earlier_spells: list[tuple[date, date]] = field(default_factory=list)
    joint_shares: dict[str, Decimal] = field(default_factory=dict)
    # None until operations have given its Actual Deposit.
    deficiency: Cents | None = None
    watch_list: bool = False
    expected_activity: bool = False
    return_by: dict[str, date] = field(default_factory=dict)
    # As last taken in from allocation.
    outstanding: Cents = 0
    overdue: Cents = 0
    spared: dict[date, Cents] = field(default_factory=dict)

    @property
    def ends_on(self) -> date | None:
        """Its Termination Date: the first day on which it is no member."""
        retires_on = self.termination.termination_date if self.termination and self.termination.accepted else None
        return min(filter(None, (retires_on, self.withdraws_on)), default=None)

    def has_left_by(self, day: date) -> bool:
        return self.ends_on is not None and self.ends_on <= day

    def is_active_on(self, day: date) -> bool:
        return self.default is None and not self.has_left_by(day)

    def member_since(self, day: date) -> date | None:
        """The start of the spell of membership that this day is in, if it is in one."""
        spells = [*self.earlier_spells, (self.since, self.ends_on or date.max)]
        return next((since for since, until in spells if since <= day < until), None)

    def required_on(self, day: date) -> Cents:
        """The whole Required Fund Deposit standing on a day."""
        return next((amounts[0] for since, amounts in reversed(self.required.items()) if since <= day), 0)


@dataclass
class EventPeriod:
    division: str
    first_day: date
    last_day: date
    roster: dict[str, RosterEntry] | None = None
    service_rosters: dict[str, list[str]] = field(default_factory=dict)
    withdrawal_deadline: date | None = None


@dataclass
class LossEvent:
    """By division: the `receipts` not yet applied, and the `claims` on the defaulter."""

    defaulter: str | None
    declared_on: date
    event_periods: dict[str, date]
    receipts: dict[str, Cents] = field(default_factory=dict)
    claims: dict[str, Cents] = field(default_factory=dict)


@dataclass
class HeldLoss:
    """A loss that arose by itself and has yet to enter the waterfall."""

    event: str
    origin: Origin
    division: str
    amount: Cents
    reason: str | None = None


@dataclass
class State(HouseState):
    """`members` and `periods` are kept by division."""

    members: dict[str, dict[str, Membership]] = field(default_factory=dict)
    periods: dict[str, dict[date, EventPeriod]] = field(default_factory=dict)
    events: dict[str, LossEvent] = field(default_factory=dict)
    held: list[HeldLoss] = field(default_factory=list)
    liquidity_uses: dict[str, LiquidityUseChanged] = field(default_factory=dict)
    federal_funds_percent: dict[date, Decimal] = field(default_factory=dict)

    def membership(self, member: str, division: str) -> Membership:
        found = self.members.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            raise Refusal(f"{member} is not a member of {division}")
        return found

    def check_members(self, division: str, members: Iterable[str]) -> None:
        self.check_division(division)
        refuse_strangers(members, self.members.get(division, {}), division)

    def memberships(self, where: Callable[[Membership], object]) -> list[Membership]:
        found = [membership for members in self.members.values() for membership in filter(where, members.values())]
        return sorted(found, key=lambda membership: (membership.division, membership.member))

    def loss_event(self, event: str, division: str) -> LossEvent:
        if event not in self.events:
            raise Refusal(f"there is no event {event}: send member.cease_to_act or non_default_loss.declare first")
        found = self.events[event]
        if division not in found.event_periods:
            raise Refusal(f"{event} is an event in {' and '.join(found.event_periods)}, not in {division}")
        return found

    def defaulter_of(self, event: str, division: str) -> Membership:
        defaulter = self.loss_event(event, division).defaulter
        if defaulter is None:
            raise Refusal(f"{event} is not a default")
        return self.members[division][defaulter]

    def claim_on(self, membership: Membership) -> Cents:
        """What a defaulter still owes for its default. Charging others waives none of it (GSD Rule 4 §7)."""
        return self.events[membership.default].claims.get(membership.division, 0) if membership.default else 0

    def period_of(self, event: str, division: str) -> EventPeriod:
        first_day = self.loss_event(event, division).event_periods[division]
        return self.periods[division][first_day]
