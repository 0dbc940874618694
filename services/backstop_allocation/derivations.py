"""The working behind a member's charge, read from the journal and checked by today's arithmetic."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from backstop.money import Cents
from backstop_allocation.accounts import Basis
from backstop_allocation.caps import broker_limit, limits_of_withdrawal, rooms
from backstop_allocation.plan import Book, book_key
from backstop_allocation.posting import post
from backstop_allocation.rounds import pro_rata_shares
from backstop_allocation.run import Run
from backstop_allocation.state import State
from backstop_allocation.workings import Contributed, Met, Queued, Repaid, Shared


class Arrival(NamedTuple):
    """How a loss came to a book. `remaining` is net of the defaulter's resources, and `met` of what came in since."""

    reported_on: date
    remaining: Cents
    met: Cents
    corporation: Cents
    queued: Cents


class Share(NamedTuple):
    """One loss in one round. `rooms` are of all who share it, `by_today` is what they now give the member."""

    event: str
    loss: int
    round: int
    arrival: Arrival
    met_since: Cents
    waiting: Cents
    rooms: dict[str, Cents]
    charged_in_round: Cents
    charged_in_period: Cents
    broker_limit: Cents | None
    room_after_withdrawal: Cents | None
    amount: Cents
    by_today: Cents


class Takeover(NamedTuple):
    """What a readmission moved to the member or, if `amount` is negative, from it."""

    event: str
    day: date
    amount: Cents


def parts_of(state: State, basis: Basis, member: str) -> Iterator[Share | Takeover]:
    """Of its charge in a round, or on its readmission."""
    run, key = (
        replace(state.run(), plan=state.plan.blank()),
        book_key(basis.division, basis.event_period, basis.service),
    )
    book, passed = run.plan.books.get(key), (0, 0, 0)
    arrivals: list[Arrival] = []
    met: dict[int, Cents] = {}
    for step in state.journal if book else ():
        assert book is not None
        if isinstance(step, Contributed):
            pending = run.plan.waterfalls[step.division][step.event].pending[step.report]
            passed = pending.loss.remaining, pending.met, step.contribution + sum(step.board.values())
        elif isinstance(step, Queued) and step.book == key:
            arrivals.append(Arrival(step.reported_on, *((step.amount, 0, 0) if book.service else passed), step.amount))
        elif isinstance(step, Met) and step.book == key:
            met[step.loss] = met.get(step.loss, 0) + step.amount
        elif isinstance(step, Shared) and (step.book, step.round) == (key, basis.round) and member in step.shares:
            yield _share(run, book, step, member, arrivals[step.loss], met.get(step.loss, 0))
        elif isinstance(step, Repaid) and step.book == key:
            event = book.losses[step.loss].event
            if basis.round is None and step.member == member:
                yield Takeover(event, step.day, step.unallocated + sum(step.others.values()))
            elif step.round == basis.round and member in step.others:
                yield Takeover(event, step.day, -step.others[member])
        post(run.plan, step)


def _share(run: Run, book: Book, step: Shared, member: str, arrival: Arrival, met: Cents) -> Share:
    loss = book.losses[step.loss]
    room = rooms(run, book, loss.event, step.round)
    return Share(
        event=loss.event,
        loss=step.loss + 1,
        round=step.round,
        arrival=arrival,
        met_since=met,
        waiting=loss.waiting,
        rooms=room,
        charged_in_round=book.rounds[-1].charged.get(member, 0),
        charged_in_period=book.charged(member),
        broker_limit=broker_limit(run.rulebook, book.division, book.roster[member].kind),
        room_after_withdrawal=limits_of_withdrawal(run, book, member)[1],
        amount=step.shares[member],
        by_today=pro_rata_shares(book, loss.waiting, room).get(member, 0),
    )
