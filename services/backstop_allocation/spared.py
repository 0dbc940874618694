"""What withdrawing has spared a member, which it must pay before FICC readmits it (GSD Rule 4 §7)."""

from collections.abc import Iterator, Mapping

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import CapSpared
from backstop.money import Cents
from backstop.splits import split_within
from backstop_allocation.caps import broker_limit, left_before, room_after_withdrawal, room_under_cap, shares_event
from backstop_allocation.state import Book, QueuedLoss, State


def spared_by_caps(
    state: State, book: Book, loss: QueuedLoss, round: int, amount: Cents, charged: Mapping[str, Cents]
) -> Iterator[Event]:
    """Share the amount as if nobody had withdrawn. A member is spared that share, less what it is `charged`."""
    if state.rulebook.clearing_fund.readmission_interest_margin is None or loss.requeued:
        return
    sharing = [member for member in book.roster if shares_event(state, book, loss.event, member)]
    protected = [member for member in sharing if _is_protected(state, book, member, round)]
    if not protected:
        return
    weights = {member: book.roster[member].average_rfd for member in sharing}
    shares = split_within(amount, weights, {member: _most(state, book, member, amount) for member in sharing})
    spared = {member: shares.get(member, 0) - charged.get(member, 0) for member in protected}
    if spared := {member: part for member, part in spared.items() if part > 0}:
        yield CapSpared(
            division=book.division, event_period=book.event_period, incurred_on=loss.reported_on, members=spared
        )


def _is_protected(state: State, book: Book, member: str, round: int) -> bool:
    withdrawal = state.accounts[book.division][member].withdrawal(book.service, book.event_period)
    if withdrawal is None or left_before(withdrawal, book):
        return False
    room = room_under_cap(state, book, member, round)
    return room_after_withdrawal(state, book, member, round, room) < room


def _most(state: State, book: Book, member: str, amount: Cents) -> Cents:
    """Staying has no cap but the broker's, since rounds go on until the loss is allocated."""
    limit = broker_limit(state.rulebook, book.division, book.roster[member].kind)
    return amount if limit is None else max(0, limit - book.charged(member) - book.spared.get(member, 0))
