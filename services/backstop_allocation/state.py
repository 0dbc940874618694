"""What allocation knows."""

from dataclasses import dataclass, field
from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.events.membership import RosterEntry
from backstop.money import Cents
from backstop.service import HouseState, Refusal
from backstop_allocation.bank.state import Bank


@dataclass
class Round:
    """`before` is each member's `charged_in_rounds` when this round opened."""

    number: int
    opened_on: date
    withdrawal_deadline: date
    before: dict[str, Cents]
    charged: dict[str, Cents] = field(default_factory=dict)


@dataclass
class QueuedLoss:
    event: str
    reported_on: date
    waiting: Cents
    unallocated: Cents = 0
    requeued: bool = False


@dataclass
class Book:
    """One Event Period's rounds in one division, or among the participants in one of NSCC's services."""

    number: int
    division: str
    event_period: date
    roster: dict[str, RosterEntry]
    service: str | None = None
    rounds: list[Round] = field(default_factory=list)
    losses: list[QueuedLoss] = field(default_factory=list)
    spared: dict[str, Cents] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.service or self.division

    def charged(self, member: str) -> Cents:
        return sum(round.charged.get(member, 0) for round in self.rounds)


@dataclass
class Withdrawal:
    """`last_rounds` is the last round that the member is in, by book. In a later book it is the first."""

    service: str | None
    effective_date: date
    room: Cents
    last_rounds: dict[int, int]
    readmitted_on: date = date.max


@dataclass
class Obligation:
    """The unpaid part of a Loss Allocation Notice."""

    issued_on: date
    due_on: date
    unpaid: Cents
    overdue: bool = False


@dataclass
class Account:
    """One member in one division. `notices` holds every number issued to it, and `unpaid` those still owed."""

    tier: int
    notices: list[str] = field(default_factory=list)
    unpaid: dict[str, Obligation] = field(default_factory=dict)
    charged: Cents = 0
    # By the `name` of the books.
    charged_in_rounds: dict[str, Cents] = field(default_factory=dict)
    paid: Cents = 0
    taken_from_deposit: Cents = 0
    moved_to_default: Cents = 0
    credit: Cents = 0
    recovered: Cents = 0
    defaulted: bool = False
    withdrawals: list[Withdrawal] = field(default_factory=list)

    def withdrawal(self, service: str | None, event_period: date = date.max - ONE_DAY) -> Withdrawal | None:
        """The one in force now, or the one that covers an Event Period from before a readmission."""
        covering = (w for w in self.withdrawals if w.service == service and event_period < w.readmitted_on)
        return next(covering, None)

    @property
    def outstanding(self) -> Cents:
        return sum(obligation.unpaid for obligation in self.unpaid.values())

    @property
    def overdue(self) -> Cents:
        return sum(obligation.unpaid for obligation in self.unpaid.values() if obligation.overdue)


@dataclass
class Waterfall:
    """Where one event's loss in one division has gone. `recovered` holds the corporation's under ""."""

    event_period: date
    defaulter: str | None
    reported: Cents = 0
    # The part of `reported` that is the defaulter's unpaid share of other losses.
    unpaid_allocations: Cents = 0
    defaulters_resources: Cents = 0
    off_the_market: Cents = 0
    service_participants: Cents = 0
    awaiting_general_waterfall: Cents = 0
    awaiting_contribution: Cents = 0
    contribution: Cents = 0
    tier_two: Cents = 0
    tier_one: Cents = 0
    awaiting_round: Cents = 0
    unallocated: Cents = 0
    charges: dict[str, Cents] = field(default_factory=dict)
    recovered: dict[str, Cents] = field(default_factory=dict)


@dataclass
class State(HouseState):
    """`accounts` and `waterfalls` are kept by division."""

    accounts: dict[str, dict[str, Account]] = field(default_factory=dict)
    waterfalls: dict[str, dict[str, Waterfall]] = field(default_factory=dict)
    books: list[Book] = field(default_factory=list)
    demands_issued: int = 0
    bank: Bank = field(default_factory=Bank)

    def account(self, member: str, division: str) -> Account:
        found = self.accounts.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            raise Refusal(f"{member} is not a member of {division}")
        return found

    def book(self, division: str, event_period: date, service: str | None = None) -> Book:
        for book in self.books:
            if (book.division, book.event_period, book.service) == (division, event_period, service):
                return book
        raise Refusal(f"{service or division} has no Event Period from {event_period} with a loss reported")
