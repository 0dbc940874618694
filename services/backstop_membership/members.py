"""What membership knows of one member in one division."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop.money import Cents
from backstop_membership.events import ActualDeposit


@dataclass
class Termination:
    """A Voluntary Termination Notice."""

    given_on: date
    accept_by: date
    termination_date: date
    accepted: bool = False
    # The latest Event Period that had opened when it was given.
    bound_through: date = date.min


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
    # By form: what the last change took out, what has met overdue notices, and what that left a service short of.
    last_drawn: dict[str, Cents] = field(default_factory=dict)
    enforced: dict[str, Cents] = field(default_factory=dict)
    enforced_at: int = 0
    service_shortfalls: dict[str, Cents] = field(default_factory=dict)
    service_calls: dict[str, Cents] = field(default_factory=dict)
    # As last announced. A command that does not wait for allocation uses these, so that it cannot depend on when
    # membership last heard from there.
    announced_end: date | None = None
    announced_withdrawal: date | None = None
    # As last taken in from allocation.
    withdrawal_binds_through: date = date.min
    to_restore: Cents = 0
    outstanding: Cents = 0
    overdue: Cents = 0
    spared: dict[date, Cents] = field(default_factory=dict)

    @property
    def ends_on(self) -> date | None:
        """Its Termination Date: the first day on which it is no member."""
        return min(filter(None, (self.retires_on, self.withdraws_on)), default=None)

    @property
    def retires_on(self) -> date | None:
        return self.termination.termination_date if self.termination and self.termination.accepted else None

    def is_known_to_have_left(self, day: date) -> bool:
        return self.announced_end is not None and self.announced_end <= day

    def has_left_by(self, day: date) -> bool:
        return self.ends_on is not None and self.ends_on <= day

    def is_active_on(self, day: date) -> bool:
        return self.default is None and not self.has_left_by(day)

    def member_since(self, day: date) -> date | None:
        """The start of the spell of membership that this day is in, if it is in one."""
        spells = [*self.earlier_spells, (self.since, self.ends_on or date.max)]
        return next((since for since, until in spells if since <= day < until), None)

    def spell_in_period(self, first_day: date) -> date | None:
        """As `member_since`, but none escapes a period that had opened before it gave notice.

        A withdrawal does not end the spell here, since it may yet be made void. Allocation leaves the member out.
        """
        bound = self.termination is not None and first_day <= self.termination.bound_through
        spells = [*self.earlier_spells, (self.since, date.max if bound else self.retires_on or date.max)]
        return next((since for since, until in spells if since <= first_day < until), None)

    def escapes(self, first_day: date, withdraws_on: date | None) -> bool:
        return withdraws_on is not None and self.withdrawal_binds_through < first_day and withdraws_on <= first_day

    def required_on(self, day: date) -> Cents:
        """The whole Required Fund Deposit standing on a day."""
        return next((amounts[0] for since, amounts in reversed(self.required.items()) if since <= day), 0)
