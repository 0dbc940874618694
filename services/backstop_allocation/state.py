"""What allocation knows."""

from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.events.membership import RosterEntry
from backstop.money import Cents
from backstop.service import HouseState, Refusal


@dataclass
class Round:
    """`before` is all that each member had been charged in the division's rounds when this one opened."""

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


@dataclass
class Book:
    """One Event Period's rounds in one division."""

    number: int
    division: str
    event_period: date
    roster: dict[str, RosterEntry]
    rounds: list[Round] = field(default_factory=list)
    losses: list[QueuedLoss] = field(default_factory=list)

    def charged(self, member: str) -> Cents:
        return sum(round.charged.get(member, 0) for round in self.rounds)


@dataclass
class Withdrawal:
    """`last_rounds` is the last round that the member is in, by book. In a later book it is the first."""

    effective_date: date
    limit: Cents
    last_rounds: dict[int, int]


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
    charged_in_rounds: Cents = 0
    paid: Cents = 0
    credit: Cents = 0
    recovered: Cents = 0
    defaulted: bool = False
    withdrawal: Withdrawal | None = None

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
    defaulters_resources: Cents = 0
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

    def account(self, member: str, division: str) -> Account:
        found = self.accounts.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            raise Refusal(f"{member} is not a member of {division}")
        return found

    def book(self, division: str, event_period: date) -> Book:
        for book in self.books:
            if (book.division, book.event_period) == (division, event_period):
                return book
        raise Refusal(f"{division} has no Event Period from {event_period} with a loss reported")
