"""Sharing losses among Tier One members, in rounds (GSD Rule 4 §7; NSCC Rule 4 §4)."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import ReallocateLoss
from backstop.contracts.events.allocation import LossUnallocated, ServiceLossPassedOn
from backstop.money import Cents
from backstop.service import Refusal
from backstop.splits import split_within
from backstop_allocation.caps import rooms
from backstop_allocation.demands import issue_in_round
from backstop_allocation.events import LossesRequeued, LossLeft, LossShared, RoundOpened
from backstop_allocation.spared import spared_by_caps
from backstop_allocation.state import Book, QueuedLoss, State


def withdrawal_deadline(state: State, first_notice_on: date) -> date:
    return state.calendar.after(first_notice_on, state.rulebook.loss_allocation.withdrawal_days.value)


def pro_rata_shares(book: Book, amount: Cents, room: dict[str, Cents]) -> dict[str, Cents]:
    """By Average RFD. What a member has no room for is shared again among the others."""
    return split_within(amount, {member: book.roster[member].average_rfd for member in room}, room)


def allocate(state: State, book: Book) -> Iterator[Event]:
    """Fill the round in progress. Then, once members can no longer leave it, open the next for the rest."""
    if book.rounds:
        yield from _fill_round(state, book)
        if state.today < state.calendar.after(book.rounds[-1].withdrawal_deadline):
            return
    following = len(book.rounds) + 1
    stranded = [
        (place, loss.waiting) for place, loss in _waiting(book) if not rooms(state, book, loss.event, following)
    ]
    for place, amount in stranded:
        loss = book.losses[place]
        yield from spared_by_caps(state, book, loss, following, amount, {})
        yield LossLeft(book=book.number, loss=place)
        if book.service:
            yield ServiceLossPassedOn(event=loss.event, division=book.division, service=book.service, amount=amount)
    if _waiting(book):
        yield RoundOpened(
            book=book.number, round=following, withdrawal_deadline=withdrawal_deadline(state, state.today)
        )
        yield from _fill_round(state, book)
    if stranded and not book.service:
        amount = sum(amount for _, amount in stranded)
        yield LossUnallocated(division=book.division, event_period=book.event_period, amount=amount)


def allocate_all(state: State, _: object) -> Iterator[Event]:
    for book in sorted(state.books, key=lambda book: (book.event_period, book.name)):
        if _waiting(book):
            yield from allocate(state, book)


def reallocate(state: State, command: ReallocateLoss) -> Iterator[Event]:
    book = state.book(command.division, command.event_period)
    stranded = [loss for loss in book.losses if loss.unallocated]
    if not stranded:
        raise Refusal(f"the {book.division} Event Period from {book.event_period} has nothing unallocated")
    if not any(rooms(state, book, loss.event, len(book.rounds) + 1) for loss in stranded):
        raise Refusal("there is still nobody who can be charged: a withdrawal must be made void first")
    yield LossesRequeued(book=book.number)
    yield from allocate(state, book)


def _waiting(book: Book) -> list[tuple[int, QueuedLoss]]:
    return [(place, loss) for place, loss in enumerate(book.losses) if loss.waiting]


def _fill_round(state: State, book: Book) -> Iterator[Event]:
    """Oldest loss first, and then one notice for each member charged."""
    round = book.rounds[-1]
    first_in_round = not round.charged
    amounts: Counter[str] = Counter()
    events = []
    for place, loss in _waiting(book):
        if shares := pro_rata_shares(book, loss.waiting, rooms(state, book, loss.event, round.number)):
            yield from spared_by_caps(state, book, loss, round.number, sum(shares.values()), shares)
            yield LossShared(book=book.number, loss=place, shares=shares)
            amounts.update(shares)
            events.append(loss.event)
    if amounts:
        yield issue_in_round(state, book, list(dict.fromkeys(events)), amounts, first_in_round)
