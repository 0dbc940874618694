"""What others may ask of allocation."""

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from backstop.money import Cents
from backstop_allocation.caps import broker_limit, room_after_withdrawal, room_under_cap, rooms, shares_event
from backstop_allocation.events import LossQueued, LossShared
from backstop_allocation.state import Account, Book, Round, State
from backstop_allocation.sweeps.limits import MOST_ROUNDS, too_many_rounds
from backstop_allocation.sweeps.limits import check_size as check_sweepable
from backstop_allocation.tier_two import tier_two_part, tier_two_shares

if TYPE_CHECKING:
    from backstop_allocation.sweeps.pool import Pool
    from backstop_allocation.sweeps.rounds import Rounds
    from backstop_allocation.sweeps.splits import Flags

__all__ = [
    "MOST_ROUNDS",
    "Account",
    "Book",
    "Cap",
    "Claim",
    "LatestRound",
    "LossQueued",
    "LossShared",
    "Owed",
    "Pool",
    "Round",
    "State",
    "broker_limit",
    "caps",
    "check_sweepable",
    "claims",
    "latest_rounds",
    "next_round_cap",
    "pool",
    "rooms",
    "sweep",
    "tier_two_part",
    "tier_two_shares",
    "too_many_rounds",
    "unpaid",
    "withdraws_on",
]


class Owed(NamedTuple):
    member: str
    division: str
    notice: str
    unpaid: Cents
    due_on: date
    overdue: bool


class Claim(NamedTuple):
    defaulter: str
    division: str
    event: str
    loss: Cents
    liable_for: Cents


class Cap(NamedTuple):
    """`room` is what the latest round can still ask of the member, for the period's events so far."""

    member: str
    book: str
    event_period: date
    average_rfd: Cents
    loss_allocation_cap: Cents
    charged: Cents
    round: int | None
    room: Cents


class LatestRound(NamedTuple):
    """`waiting` is what it could not take."""

    book: str
    number: int
    withdrawal_deadline: date
    next_opens: date
    waiting: Cents


def unpaid(state: State, only: str | None = None) -> Iterator[Owed]:
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            for notice, owed in account.unpaid.items() if only in (None, member) else ():
                yield Owed(member, division, notice, owed.unpaid, owed.due_on, owed.overdue)


def claims(state: State) -> Iterator[Claim]:
    """Charging others waives none of what a defaulter owes (GSD Rule 4 §7)."""
    for division, waterfalls in sorted(state.waterfalls.items()):
        for event, fall in waterfalls.items():
            if fall.defaulter is not None and fall.reported:
                liable_for = fall.reported - fall.defaulters_resources - sum(fall.recovered.values())
                yield Claim(fall.defaulter, division, event, fall.reported, liable_for)


def withdraws_on(state: State, member: str, division: str) -> date | None:
    account = state.accounts.get(division, {}).get(member)
    withdrawal = account.withdrawal(None) if account else None
    return withdrawal.effective_date if withdrawal else None


def caps(state: State, only: str | None = None) -> Iterator[Cap]:
    for book in state.books:
        round, falls = max(1, len(book.rounds)), state.waterfalls[book.division]
        events = [name for name, fall in falls.items() if fall.event_period == book.event_period]
        for member, entry in book.roster.items():
            if only in (None, member):
                room = room_after_withdrawal(state, book, member, round, room_under_cap(state, book, member, round))
                room *= any(shares_event(state, book, event, member) for event in events)
                figures = entry.average_rfd, entry.loss_allocation_cap, book.charged(member)
                yield Cap(member, book.name, book.event_period, *figures, len(book.rounds) or None, room)


def latest_rounds(state: State, member: str | None = None) -> Iterator[LatestRound]:
    """Of every book, or of those from which one member has yet to withdraw."""
    for book in state.books:
        if book.rounds and (member is None or _can_withdraw(state, book, member)):
            number, deadline = book.rounds[-1].number, book.rounds[-1].withdrawal_deadline
            waiting = sum(loss.waiting for loss in book.losses)
            yield LatestRound(book.name, number, deadline, state.calendar.after(deadline), waiting)


def _can_withdraw(state: State, book: Book, member: str) -> bool:
    return member in book.roster and state.accounts[book.division][member].withdrawal(book.service) is None


def next_round_cap(state: State, division: str, event: str) -> Cents:
    """The most of an event's loss that a further round could take."""
    book = state.book(division, state.waterfalls[division][event].event_period)
    return sum(rooms(state, book, event, len(book.rounds) + 1).values())


def pool(state: State, division: str, event_period: date) -> "Pool":
    """An Event Period's members as arrays. This and `sweep` load numpy, which no other question needs."""
    from backstop_allocation.sweeps.pool import Pool

    return Pool(state, state.book(division, event_period))


def sweep(pool: "Pool", ceased: "Flags") -> "Rounds":
    """The rounds of many cases at once. `ceased` has a row for each case, marking its defaulters."""
    from backstop_allocation.sweeps.rounds import Rounds

    return Rounds(pool, ceased)
