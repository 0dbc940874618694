"""Who can be charged a loss in a round, and how much more each can be asked for."""

from backstop.money import Cents
from backstop.rulebooks.rulebook import Rulebook
from backstop_allocation.state import Book, State, Withdrawal


def shares_event(state: State, book: Book, event: str, member: str) -> bool:
    """FICC spares only the event's own defaulter (GSD Rule 4 §7). NSCC spares every defaulter (Rule 4 §4)."""
    defaulter = state.waterfalls[book.division][event].defaulter
    if defaulter is None:
        return True
    if state.rulebook.loss_allocation.defaulters_share_other_defaults.value:
        return member != defaulter
    return not state.accounts[book.division][member].defaulted


def broker_limit(rulebook: Rulebook, division: str, kind: str) -> Cents | None:
    """The most that a member of this kind pays in an Event Period, if there is a most (GSD Rule 4 §7)."""
    limit = rulebook.loss_allocation.broker_limit
    return limit.value.amount if limit and division == limit.value.division and kind in limit.value.kinds else None


def room_under_cap(state: State, book: Book, member: str, round: int) -> Cents:
    """The Loss Allocation Cap binds in each round, and a broker's limit over the period (GSD Rule 4 §7)."""
    entry = book.roster[member]
    charged = book.rounds[round - 1].charged.get(member, 0) if round <= len(book.rounds) else 0
    room = entry.loss_allocation_cap - charged
    limit = broker_limit(state.rulebook, book.division, entry.kind)
    return room if limit is None else min(room, limit - book.charged(member))


def room_after_withdrawal(state: State, book: Book, member: str, round: int, room: Cents) -> Cents:
    """One who withdrew is in no later round, and pays one cap in all its periods (GSD Rule 4 §7b)."""
    withdrawal = state.accounts[book.division][member].withdrawal(book.service, book.event_period)
    if withdrawal is None:
        return room
    if round > withdrawal.last_rounds.get(book.number, 1) or left_before(withdrawal, book):
        return 0
    return max(0, min(room, withdrawal.room))


def left_before(withdrawal: Withdrawal, book: Book) -> bool:
    """Membership learns of a withdrawal only when the date changes, so a roster may still hold such a member."""
    return book.number not in withdrawal.last_rounds and withdrawal.effective_date <= book.event_period


def rooms(state: State, book: Book, event: str, round: int) -> dict[str, Cents]:
    """Everyone who can still be charged for an event in this round, which may be the next one."""
    found = {}
    for member, entry in book.roster.items():
        if entry.average_rfd and shares_event(state, book, event, member):
            room = room_after_withdrawal(state, book, member, round, room_under_cap(state, book, member, round))
            if room:
                found[member] = room
    return found
