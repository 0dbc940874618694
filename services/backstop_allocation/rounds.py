"""Sharing losses among Tier One members, in rounds (GSD Rule 4 §7; NSCC Rule 4 §4)."""

from collections.abc import Iterator

from backstop.money import Cents
from backstop.splits import split_within
from backstop_allocation.caps import rooms
from backstop_allocation.plan import Book, QueuedLoss
from backstop_allocation.run import Run
from backstop_allocation.spared import spared_by_caps
from backstop_allocation.withdrawals import fix_cap
from backstop_allocation.workings import Entry, Left, Opened, Shared


def pro_rata_shares(book: Book, amount: Cents, room: dict[str, Cents]) -> dict[str, Cents]:
    """By Average RFD. What a member has no room for is shared again among the others."""
    return split_within(amount, {member: book.roster[member].average_rfd for member in room}, room)


def allocate(run: Run, book: Book) -> Iterator[Entry]:
    """Fill the round in progress. Then, once members can no longer leave it, open the next for the rest."""
    if book.rounds:
        yield from _fill_round(run, book)
    if run.today >= run.next_round_on(book):
        yield from open_next(run, book)


def allocate_all(run: Run) -> Iterator[Entry]:
    for book in run.plan.books_in_order():
        if book.waiting:
            yield from allocate(run, book)


def open_next(run: Run, book: Book) -> Iterator[Entry]:
    day, key, following = run.today, book.key, len(book.rounds) + 1
    for place, loss in _waiting(book):
        if not rooms(run, book, loss.event, following):
            spared = spared_by_caps(run, book, loss, following, loss.waiting, {})
            yield Left(day=day, book=key, round=following, loss=place, amount=loss.waiting, spared=spared)
    if book.waiting:
        yield Opened(day=day, book=key, round=following, withdrawal_deadline=run.withdrawal_deadline(day))
        for withdrew in run.foresight.withdrawals.get((key, following), ()):
            yield from fix_cap(run, withdrew)
        yield from _fill_round(run, book)


def _waiting(book: Book) -> list[tuple[int, QueuedLoss]]:
    return [(place, loss) for place, loss in enumerate(book.losses) if loss.waiting]


def _fill_round(run: Run, book: Book) -> Iterator[Entry]:
    """Oldest loss first."""
    round = len(book.rounds)
    for place, loss in _waiting(book):
        if shares := pro_rata_shares(book, loss.waiting, rooms(run, book, loss.event, round)):
            spared = spared_by_caps(run, book, loss, round, sum(shares.values()), shares)
            yield Shared(day=run.today, book=book.key, round=round, loss=place, shares=shares, spared=spared)
