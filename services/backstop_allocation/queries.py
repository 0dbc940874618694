"""What others may ask of allocation, and the arithmetic that it lends to explanations and what-ifs."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from backstop.money import Cents
from backstop_allocation.accounts import Account, Basis
from backstop_allocation.bank.questions import (
    OnRecord,
    bank_accounts,
    in_suspense,
    is_members_account,
    money_on_record,
    would_reverse,
)
from backstop_allocation.caps import broker_limit, left_before, room_in_round, shares_event
from backstop_allocation.derivations import Arrival, Share, Takeover, parts_of
from backstop_allocation.disposals import Disposal, disposal, relieved
from backstop_allocation.plan import Book, Round, Waterfall, book_key
from backstop_allocation.state import State
from backstop_allocation.sweeps.limits import MOST_ROUNDS, too_many_rounds
from backstop_allocation.sweeps.limits import check_size as check_sweepable
from backstop_allocation.tier_two import Figures, tier_two_part, tier_two_shares
from backstop_allocation.what_ifs import board_money, board_shares, contributions_passed, next_round_rooms, pool, sweep

if TYPE_CHECKING:
    from backstop_allocation.sweeps.pool import Pool

__all__ = [
    "MOST_ROUNDS",
    "Account",
    "Arrival",
    "Basis",
    "Book",
    "Cap",
    "Claim",
    "Disposal",
    "Figures",
    "LatestRound",
    "OnRecord",
    "Owed",
    "Pool",
    "Position",
    "Receipt",
    "Repaid",
    "Round",
    "Share",
    "State",
    "Takeover",
    "Waterfall",
    "bank_accounts",
    "board_money",
    "board_shares",
    "book_key",
    "borne",
    "broker_limit",
    "caps",
    "check_sweepable",
    "claims",
    "contributions_passed",
    "disposal",
    "in_suspense",
    "is_members_account",
    "latest_rounds",
    "money_on_record",
    "next_round_rooms",
    "noticed",
    "parts_of",
    "pool",
    "positions",
    "receipts",
    "relieved",
    "repaid",
    "sweep",
    "tier_two_part",
    "tier_two_shares",
    "too_many_rounds",
    "unpaid",
    "withdraws_on",
    "would_reverse",
]


class Receipt(NamedTuple):
    member: str
    division: str
    amount: Cents
    reference: str | None
    received_on: date
    reversed: bool
    serial: int


class Position(NamedTuple):
    """All are net. `owes` is negative for a member with a credit."""

    charged: Cents
    owes: Cents
    recovered: Cents


class Repaid(NamedTuple):
    """`credited` has come off notices, `credit` is held now, and `recovered` is their share of recoveries."""

    credited: Cents
    credit: Cents
    recovered: Cents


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


def _of(accounts: Mapping[str, Account], only: str | None) -> Mapping[str, Account]:
    return accounts if only is None else {only: accounts[only]} if only in accounts else {}


def unpaid(state: State, only: str | None = None) -> Iterator[Owed]:
    for division, accounts in state.accounts.items():
        for member, account in _of(accounts, only).items():
            for notice, owed in account.unpaid.items():
                yield Owed(member, division, notice, owed, account.bills[notice].due_on, account.bills[notice].overdue)


def receipts(state: State, member: str | None = None, division: str | None = None) -> Iterator[Receipt]:
    """Every payment on record, each member's oldest first."""
    for name, accounts in state.accounts.items():
        for payer, account in _of(accounts, member).items() if division in (None, name) else ():
            for payment in account.payments():
                undone = payment.serial in account.reversed
                yield Receipt(
                    payer, name, payment.amount, payment.reference, payment.received_on, undone, payment.serial
                )


def positions(state: State) -> dict[tuple[str, str], Position]:
    """By member and division."""
    return {
        (member, division): Position(account.charged, account.outstanding - account.credit, account.recovered)
        for division, accounts in state.accounts.items()
        for member, account in accounts.items()
    }


def repaid(state: State, only: str | None = None) -> Repaid:
    """To one member, or to all."""
    accounts = [a for own in state.accounts.values() for a in _of(own, only).values()]
    return Repaid(*(sum(getattr(account, figure) for account in accounts) for figure in Repaid._fields))


def noticed(state: State, member: str, basis: Basis) -> Cents:
    """What its notices ask of a member on one basis, net of credits."""
    return sum(bill.amount for bill in state.accounts[basis.division][member].bills.values() if bill.basis == basis)


def borne(state: State, event: str, division: str, member: str | None) -> tuple[Cents, Cents]:
    """What one member, or with None the corporation, has been charged for a loss, and what all have."""
    return state.waterfalls[division][event].borne(member)


def claims(state: State) -> Iterator[Claim]:
    """Charging others waives none of what a defaulter owes (GSD Rule 4 §7)."""
    for division, waterfalls in sorted(state.waterfalls.items()):
        for event, fall in waterfalls.items():
            if fall.defaulter is not None and fall.reported:
                yield Claim(fall.defaulter, division, event, fall.reported, fall.claim)


def withdraws_on(state: State, member: str, division: str) -> date | None:
    withdrawal = state.plan.withdrawal(member, division)
    return withdrawal.effective_date if withdrawal else None


def caps(state: State, only: str | None = None) -> Iterator[Cap]:
    for book in state.books:
        run = state.run()
        round, falls = max(1, len(book.rounds)), state.waterfalls[book.division]
        events = [name for name, fall in falls.items() if fall.event_period == book.event_period]
        for member, entry in book.roster.items():
            if only in (None, member) and not left_before(run, book, member):
                room = room_in_round(run, book, member, round)
                room *= any(shares_event(run, book, event, member) for event in events)
                figures = entry.average_rfd, entry.loss_allocation_cap, book.charged(member)
                yield Cap(member, book.name, book.event_period, *figures, len(book.rounds) or None, room)


def latest_rounds(state: State, member: str | None = None) -> Iterator[LatestRound]:
    """Of every book, or of those from which one member has yet to withdraw."""
    for book in state.books:
        if book.rounds and (member is None or _can_withdraw(state, book, member)):
            number, deadline = book.rounds[-1].number, book.rounds[-1].withdrawal_deadline
            yield LatestRound(book.name, number, deadline, state.calendar.after(deadline), book.waiting)


def _can_withdraw(state: State, book: Book, member: str) -> bool:
    return member in book.roster and not any(
        state.plan.withdrawal(member, book.division, name) for name in {None, book.service}
    )
