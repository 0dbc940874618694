"""The limits of allocation's `caps`, as arrays with a column for each member who can be charged."""

from collections.abc import Iterable, Sequence

import numpy as np

from backstop.money import Cents
from backstop_allocation.caps import broker_limit, limits_of_withdrawal
from backstop_allocation.plan import Book
from backstop_allocation.state import State
from backstop_allocation.sweeps.limits import check_size
from backstop_allocation.sweeps.splits import Amounts, Flags

_NO_LIMIT = 2**62


def _array(values: Iterable[int]) -> Amounts:
    return np.fromiter(values, np.int64)


class Pool:
    """One book's members as they stand now. `allowance` is the most that each can pay over all rounds."""

    def __init__(self, state: State, book: Book) -> None:
        self.state, self.book = state, book
        self.members = sorted(member for member, entry in book.roster.items() if entry.average_rfd)
        self._columns = {member: column for column, member in enumerate(self.members)}
        entries, charged = [book.roster[m] for m in self.members], book.rounds[-1].charged if book.rounds else {}
        check_size(sum(entry.loss_allocation_cap for entry in entries))
        self.weights = _array(entry.average_rfd for entry in entries)
        self.caps = _array(entry.loss_allocation_cap for entry in entries)
        self.under_caps = self.caps - _array(charged.get(member, 0) for member in self.members)
        limits = [self._limits(member) for member in self.members]
        self.allowance, self.last_round = _array(most for most, _ in limits), _array(last for _, last in limits)
        self.is_closed = not book.rounds or state.today >= state.calendar.after(book.rounds[-1].withdrawal_deadline)
        self._defaulted = np.array([m in state.plan.defaults.get(book.division, {}) for m in self.members], np.bool_)

    def _limits(self, member: str) -> tuple[Cents, int]:
        book = self.book
        limit = broker_limit(self.state.rulebook, book.division, book.roster[member].kind)
        most = _NO_LIMIT if limit is None else limit - book.charged(member)
        last_round, left = limits_of_withdrawal(self.state.run(), book, member)
        return max(0, most if left is None else min(most, left)), _NO_LIMIT if last_round is None else last_round

    def marked(self, members: Sequence[str | None]) -> Flags:
        """For each case, the column of its member, if that is in the pool."""
        columns = _array(self._columns.get(member or "", -1) for member in members)
        marks: Flags = columns[:, None] == np.arange(len(self.members))
        return marks

    def sharing(self, own: Flags, ceased: Flags) -> Flags:
        """`caps.shares_event` for a default, given its `own` defaulter and all who have `ceased` in each case."""
        if self.state.rulebook.loss_allocation.defaulters_share_other_defaults.value:
            return np.broadcast_to(~own, ceased.shape)
        return ~(ceased | self._defaulted)

    def next_round_above(self, defaulter: str) -> Cents | None:
        """How much of its default the round in progress, or the first, can take. None if no round could follow."""
        own, round = self.marked([defaulter]), max(1, len(self.book.rounds))
        sharing = self.sharing(own, own)[0]
        room = np.minimum(self.under_caps, self.allowance) * (sharing & (round <= self.last_round))
        return int(room.sum()) if (sharing & (self.allowance > room) & (round < self.last_round)).any() else None
