"""Withdrawal following loss allocation (GSD Rule 4 §7b; NSCC Rule 4 §6)."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import SubmitWithdrawal, VoidWithdrawal
from backstop.contracts.events.allocation import WithdrawalDeadlineExtended, WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.membership import WithdrawalBreached
from backstop.service import Refusal
from backstop_allocation.rounds import withdrawal_deadline
from backstop_allocation.state import Book, State


def submit(state: State, command: SubmitWithdrawal) -> Iterator[Event]:
    account = state.account(command.member, command.division)
    if earlier := account.withdrawal(command.service):
        raise Refusal(f"{command.member} has already withdrawn, with effect from {earlier.effective_date}")
    if account.tier == 2:
        raise Refusal(f"{command.member} cannot withdraw: a Tier Two member is in no round and has no cap")
    book = _book_open_to(state, command)
    _check_effective_date(state, command, book.rounds[-1].withdrawal_deadline)
    yield WithdrawalSubmitted(
        member=command.member,
        division=command.division,
        event_period=book.event_period,
        round=book.rounds[-1].number,
        effective_date=command.effective_date,
        loss_allocation_cap=book.roster[command.member].loss_allocation_cap,
        service=book.service,
    )


def void(state: State, command: VoidWithdrawal) -> Iterator[Event]:
    if state.account(command.member, command.division).withdrawal(command.service) is None:
        raise Refusal(f"{command.member} has no withdrawal in force in {command.service or command.division}")
    yield WithdrawalVoided(
        member=command.member, division=command.division, reason=command.reason, service=command.service
    )


def void_for_breach(state: State, breach: WithdrawalBreached) -> Iterator[Event]:
    yield WithdrawalVoided(member=breach.member, division=breach.division, reason=breach.reason)


def extend_deadlines(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for book in state.books:
        for round in book.rounds[-1:]:
            recounted = withdrawal_deadline(state, round.opened_on)
            deadline = state.calendar.never_earlier(round.withdrawal_deadline, recounted)
            if deadline > round.withdrawal_deadline:
                yield WithdrawalDeadlineExtended(
                    division=book.division,
                    event_period=book.event_period,
                    round=round.number,
                    withdrawal_deadline=deadline,
                    service=book.service,
                )


def _book_open_to(state: State, command: SubmitWithdrawal) -> Book:
    member, name = command.member, command.service or command.division
    named = (
        [state.book(command.division, command.event_period, command.service)] if command.event_period else state.books
    )
    books = [book for book in named if book.name == name and book.rounds and member in book.roster]
    if not books:
        raise Refusal(f"{member} cannot withdraw: it is in no {name} round of loss allocation")
    still_open = [book for book in books if state.today <= book.rounds[-1].withdrawal_deadline]
    if not still_open:
        last = max((book.rounds[-1] for book in books), key=lambda round: round.withdrawal_deadline)
        raise Refusal(
            f"{member} cannot withdraw: round {last.number} closed to withdrawals on {last.withdrawal_deadline}"
        )
    if len(still_open) > 1:
        periods = " and ".join(str(book.event_period) for book in still_open)
        raise Refusal(f"the Event Periods from {periods} each have a round open: name one as event_period")
    return still_open[0]


def _check_effective_date(state: State, command: SubmitWithdrawal, deadline: date) -> None:
    rules, effective = state.rulebook.loss_allocation, command.effective_date
    if effective < state.today:
        raise Refusal(f"the effective date {effective} is in the past: the house is at {state.today}")
    if rules.withdrawal_effective_within_days is not None:
        latest = state.calendar.after(deadline, rules.withdrawal_effective_within_days.value)
        if effective > latest:
            raise Refusal(f"{command.member}'s withdrawal must take effect by {latest}, not on {effective}")
    can_approve = rules.early_withdrawal_can_be_approved.value
    settles = command.final_settlement_date
    if settles is not None and effective < settles and not (can_approve and command.approved):
        unless = ", unless approved" if can_approve else ""
        raise Refusal(f"{command.member} cannot withdraw before its final settlement on {settles}{unless}")
