"""What has become of a book's losses and of a readmission's payment, read from the journal for explanations."""

from itertools import takewhile
from typing import NamedTuple

from backstop.money import Cents, add_to
from backstop_allocation.facts import Readmitted
from backstop_allocation.state import State
from backstop_allocation.workings import Met, Queued, Repaid, Shared


class Disposal(NamedTuple):
    """What was `queued` for the members, less all the rest, is what nobody is left to bear."""

    queued: Cents
    by_round: dict[int, Cents]
    met: Cents
    taken_over: Cents
    waiting: Cents

    @property
    def left(self) -> Cents:
        return self.queued - sum(self.by_round.values()) - self.met - self.taken_over - self.waiting


def disposal(state: State, key: str, event: str | None = None) -> Disposal:
    """Of all the losses in a book, or of one event's. A book that has been closed has none."""
    book = state.plan.books.get(key)
    losses = {place: loss for place, loss in enumerate(book.losses if book else ()) if event in (None, loss.event)}
    queued, by_round, met, taken_over = 0, dict[int, Cents](), 0, 0
    for step in state.journal:
        if isinstance(step, Queued) and step.book == key and event in (None, step.event):
            queued += step.amount
        elif isinstance(step, Shared | Met | Repaid) and step.book == key and step.loss in losses:
            if isinstance(step, Shared):
                by_round[step.round] = by_round.get(step.round, 0) + sum(step.shares.values())
            met += step.amount if isinstance(step, Met) else 0
            taken_over += step.unallocated if isinstance(step, Repaid) else 0
    return Disposal(queued, by_round, met, taken_over, sum(loss.waiting for loss in losses.values()))


def relieved(state: State, member: str) -> dict[str, Cents]:
    """How much of each other member's charge this one took over when it was last readmitted."""
    found: dict[str, Cents] = {}
    for step in takewhile(lambda s: not (isinstance(s, Readmitted) and s.member == member), reversed(state.journal)):
        if isinstance(step, Repaid) and step.member == member:
            add_to(found, step.others)
    return found
