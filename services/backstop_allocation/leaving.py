"""The commands about withdrawal following loss allocation (GSD Rule 4 §7b; NSCC Rule 4 §6)."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import ReallocateLoss, SubmitWithdrawal, VoidWithdrawal
from backstop.contracts.events.allocation import WithdrawalDeadlineExtended, WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.membership import WithdrawalBreached
from backstop.service import Refusal
from backstop_allocation import facts
from backstop_allocation.caps import rooms
from backstop_allocation.eligibility import round_to_leave
from backstop_allocation.events import StepTaken
from backstop_allocation.outlook import publish_outlook
from backstop_allocation.plan import Book, book_key
from backstop_allocation.recording import correct, on_its_day, record
from backstop_allocation.state import State
from backstop_allocation.workings import Dated


def submit(state: State, command: SubmitWithdrawal) -> Iterator[Event]:
    """It counts from the day on which it was received, and rounds opened since are restated."""
    member, division, day = command.member, command.division, command.received_on or state.today
    book, round = round_to_leave(state, command, day)
    declared = (entry for entry in state.journal if isinstance(entry, facts.Declared) and entry.day <= day)
    submitted = WithdrawalSubmitted(
        member=member,
        division=division,
        event_period=book.event_period,
        round=round.number,
        effective_date=command.effective_date,
        loss_allocation_cap=book.roster[member].loss_allocation_cap,
        service=book.service,
        received_on=command.received_on,
        bound_through=max(entry.event_periods.get(division, date.min) for entry in declared),
    )
    fact = withdrew(state, submitted)
    if day == state.today:
        yield from record(state, fact, submitted, reason="a withdrawal limits a member to one cap in all its periods")
    else:
        yield from correct(state, on_its_day(state.journal, fact), f"a withdrawal was received on {day}", submitted)


def withdrew(state: State, event: WithdrawalSubmitted) -> facts.Withdrew:
    book = book_key(event.division, event.event_period, event.service)
    return facts.Withdrew(
        day=event.received_on or state.today,
        holds={book: event.round},
        withdrawal=state.recorded["withdrew"] + 1,
        book=book,
        cap=event.loss_allocation_cap,
        **event.model_dump(include={"member", "division", "service", "effective_date"}),
    )


def void(state: State, command: VoidWithdrawal) -> Iterator[Event]:
    state.account(command.member, command.division)
    if state.plan.withdrawal(command.member, command.division, command.service) is None:
        raise Refusal(f"{command.member} has no withdrawal in force in {command.service or command.division}")
    yield from _void(state, WithdrawalVoided(**dict(command)))


def void_for_breach(state: State, breach: WithdrawalBreached) -> Iterator[Event]:
    yield from _void(state, WithdrawalVoided(**dict(breach)))


def _void(state: State, voided: WithdrawalVoided) -> Iterator[Event]:
    member, division = voided.member, voided.division
    if (withdrawal := state.plan.withdrawal(member, division, voided.service)) is None:
        raise ArithmeticError(f"{member} has no withdrawal, and membership took it to have one")
    if voided.in_error:
        journal = [entry for entry in state.journal if getattr(entry, "withdrawal", None) != withdrawal.number]
        yield from correct(state, journal, "a withdrawal was recorded in error", voided)
    else:
        fact = facts.Voided(day=state.today, withdrawal=withdrawal.number, member=member, division=division)
        yield from record(state, fact, voided)


def reallocate(state: State, command: ReallocateLoss) -> Iterator[Event]:
    book = state.book(command.division, command.event_period)
    stranded = [loss for loss in book.losses if loss.unallocated]
    if not stranded:
        raise Refusal(f"the {book.division} Event Period from {book.event_period} has nothing unallocated")
    if not any(rooms(state.run(), book, loss.event, len(book.rounds) + 1) for loss in stranded):
        raise Refusal("there is still nobody who can be charged: a withdrawal must be made void first")
    yield from record(state, facts.Reallocated(day=state.today, book=book.key))


def extend_deadlines(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for book in state.books:
        for round in book.rounds[-1:]:
            recounted = state.run().withdrawal_deadline(round.opened_on)
            deadline = state.calendar.never_earlier(round.withdrawal_deadline, recounted)
            if deadline > round.withdrawal_deadline:
                yield StepTaken(step=dated(state, book, deadline))
                yield WithdrawalDeadlineExtended(
                    division=book.division,
                    event_period=book.event_period,
                    round=round.number,
                    withdrawal_deadline=deadline,
                    service=book.service,
                )
    yield from publish_outlook(state)


def dated(state: State, book: Book, deadline: date) -> Dated:
    """With a new deadline for the round in progress."""
    rounds = [(round.opened_on, round.withdrawal_deadline) for round in book.rounds]
    return Dated(day=state.today, book=book.key, rounds=[*rounds[:-1], (rounds[-1][0], deadline)])
