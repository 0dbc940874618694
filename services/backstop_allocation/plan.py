"""Where the journal has got to: each loss, each round and each withdrawal. It holds no payment."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from backstop.contracts.events.membership import DivisionLoss, RosterEntry
from backstop.contracts.events.restatements import OffMarketLoss
from backstop.money import Cents

# No member's id is empty, and no event's.
CORPORATION = ANY_EVENT = ""


class Sharing(NamedTuple):
    """`at` is its place in the journal."""

    at: int
    loss: int
    shares: dict[str, Cents]


@dataclass
class Round:
    """`repaid` is the part of `charged` that readmitted members have since taken over."""

    number: int
    opened_on: date
    withdrawal_deadline: date
    at: int
    sharings: list[Sharing] = field(default_factory=list)
    charged: dict[str, Cents] = field(default_factory=dict)
    repaid: dict[str, Cents] = field(default_factory=dict)


@dataclass
class QueuedLoss:
    event: str
    report: int | None
    reported_on: date
    waiting: Cents
    unallocated: Cents = 0
    requeued: bool = False
    # Of a service's loss, what has gone to the general waterfall.
    passed_on: Cents = 0


class Spared(NamedTuple):
    round: int
    loss: int
    amount: Cents


def book_key(division: str, event_period: date, service: str | None = None) -> str:
    return f"{event_period} {service or division}"


@dataclass
class Book:
    """One Event Period's rounds in one division, or among the participants in one of NSCC's services."""

    division: str
    event_period: date
    roster: dict[str, RosterEntry]
    service: str | None = None
    rounds: list[Round] = field(default_factory=list)
    losses: list[QueuedLoss] = field(default_factory=list)
    spared: dict[str, list[Spared]] = field(default_factory=dict)
    readmitted: dict[str, Cents] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.service or self.division

    @property
    def key(self) -> str:
        return book_key(self.division, self.event_period, self.service)

    @property
    def waiting(self) -> Cents:
        return sum(loss.waiting for loss in self.losses)

    def charged(self, member: str) -> Cents:
        in_rounds = sum(round.charged.get(member, 0) - round.repaid.get(member, 0) for round in self.rounds)
        return in_rounds + self.readmitted.get(member, 0)


@dataclass
class Withdrawal:
    """`last_rounds` is the last round that the member is in, by book. In a later book it is the first.

    It is None until the notice comes, when a restatement has fixed the cap from the opening of the round.
    """

    number: int
    service: str | None
    effective_date: date
    room: Cents
    last_rounds: dict[str, int] | None = None
    bound_through: date = date.max
    readmitted_on: date | None = None


@dataclass
class Pending:
    """One division's part of a report that waits for the contribution. `met` is by money in hand."""

    reported_on: date
    loss: DivisionLoss
    met: Cents = 0

    @property
    def unmet(self) -> Cents:
        return self.loss.remaining - self.met


@dataclass
class Waterfall:
    """Where one event's loss in one division has gone. `at` is the place in the journal of its first report."""

    event_period: date
    defaulter: str | None
    at: int | None = None
    reported: Cents = 0
    # The part of `reported` that is the defaulter's unpaid share of other losses.
    unpaid_allocations: Cents = 0
    defaulters_resources: Cents = 0
    off_the_market: Cents = 0
    service_participants: Cents = 0
    awaiting_general_waterfall: Cents = 0
    awaiting_contribution: Cents = 0
    contribution: Cents = 0
    met_by_recoveries: Cents = 0
    tier_two: Cents = 0
    tier_one: Cents = 0
    awaiting_round: Cents = 0
    unallocated: Cents = 0

    # The part of `defaulters_resources` that receipts met after the loss was reported.
    met_by_receipts: Cents = 0
    pending: dict[int, Pending] = field(default_factory=dict)
    # The part of `contribution` that is the Board's, by purpose.
    board: dict[str, Cents] = field(default_factory=dict)
    # What has been left for members of either tier, and by report, the figures that divide it between them.
    for_members: Cents = 0
    figures: dict[int, DivisionLoss] = field(default_factory=dict)
    tier_two_shares: dict[str, Cents] = field(default_factory=dict)
    off_market: list[OffMarketLoss] = field(default_factory=list)
    charges: dict[str, Cents] = field(default_factory=dict)
    # All recoveries, each name's share of them, and the part of that which went to its own default.
    recoveries: Cents = 0
    recovered: dict[str, Cents] = field(default_factory=dict)
    redirected: dict[str, Cents] = field(default_factory=dict)

    @property
    def claim(self) -> Cents:
        """Charging others waives none of what a defaulter owes (GSD Rule 4 §7)."""
        return self.reported - self.defaulters_resources - self.recoveries

    @property
    def in_hand(self) -> Cents:
        """What has been recovered, and has found nothing to meet or repay."""
        return self.recoveries - self.met_by_recoveries - sum(self.recovered.values())

    def borne(self, member: str | None) -> tuple[Cents, Cents]:
        """What one member, or with None the corporation, has been charged, and what all have."""
        own = self.contribution if member is None else self.charges.get(member, 0)
        return own, self.contribution + sum(self.charges.values())

    def share_recovered(self, member: str | None) -> Cents:
        return self.recovered.get(member or CORPORATION, 0)


@dataclass
class Plan:
    """`waterfalls`, `defaults` and `withdrawals` are by division, and `board` is what is unspent, by purpose."""

    length: int = 0
    books: dict[str, Book] = field(default_factory=dict)
    waterfalls: dict[str, dict[str, Waterfall]] = field(default_factory=dict)
    defaults: dict[str, dict[str, str]] = field(default_factory=dict)
    withdrawals: dict[str, dict[str, list[Withdrawal]]] = field(default_factory=dict)
    board: dict[str, Cents] = field(default_factory=dict)
    # By report and division: the weight by which simultaneous losses share, and what was met before the contribution.
    weights: dict[int, dict[str, Cents]] = field(default_factory=dict)
    met_early: dict[int, dict[str, Cents]] = field(default_factory=dict)
    receipts_met: dict[int, Cents] = field(default_factory=dict)

    def blank(self) -> "Plan":
        """With the same rosters, and nothing else."""
        return Plan(books={key: Book(b.division, b.event_period, b.roster, b.service) for key, b in self.books.items()})

    def books_in_order(self) -> list[Book]:
        return sorted(self.books.values(), key=lambda book: (book.event_period, book.name))

    def falls(self) -> Iterator[tuple[str, str, Waterfall]]:
        for division, waterfalls in sorted(self.waterfalls.items()):
            for event, fall in waterfalls.items():
                yield division, event, fall

    def withdrawals_of(self, member: str, division: str) -> list[Withdrawal]:
        return self.withdrawals.get(division, {}).get(member, [])

    def withdrawal(self, member: str, division: str, service: str | None = None) -> Withdrawal | None:
        """The one in force."""
        own = self.withdrawals_of(member, division)
        return next((w for w in own if w.service == service and w.readmitted_on is None), None)
