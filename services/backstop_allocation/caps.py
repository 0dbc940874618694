"""Who can be charged a loss in a round, and how much more each can be asked for."""

from backstop.money import Cents
from backstop_allocation.state import Book, State


def shares_event(state: State, book: Book, event: str, member: str) -> bool:
    """FICC spares only the event's own defaulter (GSD Rule 4 §7). NSCC spares every defaulter (Rule 4 §4)."""
    defaulter = state.waterfalls[book.division][event].defaulter
    if defaulter is None:
        return True
    if state.rulebook.loss_allocation.defaulters_share_other_defaults.value:
        return member != defaulter
    return not state.accounts[book.division][member].defaulted


def room_under_cap(state: State, book: Book, member: str, round: int) -> Cents:
    """The Loss Allocation Cap binds in each round, and a broker's limit over the period (GSD Rule 4 §7)."""
    entry = book.roster[member]
    charged = book.rounds[round - 1].charged.get(member, 0) if round <= len(book.rounds) else 0
    room = entry.loss_allocation_cap - charged
    limit = state.rulebook.loss_allocation.broker_limit
    if limit and book.division == limit.value.division and entry.kind in limit.value.kinds:
        return min(room, limit.value.amount - book.charged(member))
    return room


def room_after_withdrawal(state: State, book: Book, member: str, round: int, room: Cents) -> Cents:
    """One who withdrew is in no later round, and pays one cap in all its periods (GSD Rule 4 §7b)."""
    account = state.accounts[book.division][member]
    if account.withdrawal is None:
        return room
    if round > account.withdrawal.last_rounds.get(book.number, 1):
        return 0
    if book.number not in account.withdrawal.last_rounds and account.withdrawal.effective_date <= book.event_period:
        return 0
    return max(0, min(room, account.withdrawal.limit - account.charged_in_rounds))


def rooms(state: State, book: Book, event: str, round: int) -> dict[str, Cents]:
    """Everyone who can still be charged for an event in this round, which may be the next one."""
    found = {}
    for member, entry in book.roster.items():
        if entry.average_rfd and shares_event(state, book, event, member):
            room = room_after_withdrawal(state, book, member, round, room_under_cap(state, book, member, round))
            if room:
                found[member] = room
    return found
