"""Whether a member may withdraw, from which round, and with effect from when (GSD Rule 4 §7b; NSCC Rule 4 §6)."""

from datetime import date

from backstop.contracts.commands.allocation import SubmitWithdrawal
from backstop.service import Refusal
from backstop_allocation import facts
from backstop_allocation.caps import left_before
from backstop_allocation.plan import Book, Round
from backstop_allocation.state import State


def round_to_leave(state: State, command: SubmitWithdrawal, day: date) -> tuple[Book, Round]:
    """For a notice that was received on this day."""
    member, division = command.member, command.division
    account = state.account(member, division)
    if earlier := state.plan.withdrawal(member, division, command.service):
        raise Refusal(f"{member} has already withdrawn, with effect from {earlier.effective_date}")
    if day > state.today:
        raise Refusal(f"it cannot have been received on {day}: the house is at {state.today}")
    if account.tier == 2 and not any(member in book.roster for book in state.books if book.division == division):
        raise Refusal(f"{member} cannot withdraw: a Tier Two member is in no round and has no cap")
    if readmitted_on := _readmitted_since(state, member, division, day):
        raise Refusal(f"{member} was readmitted on {readmitted_on}, which ends any withdrawal received before")
    book, round = _round_open_to(state, command, day)
    _check_effective_date(state, command, day, round.withdrawal_deadline)
    return book, round


def _readmitted_since(state: State, member: str, division: str, day: date) -> date | None:
    own = (e for e in state.journal if isinstance(e, facts.Readmitted) and (e.member, e.division) == (member, division))
    return next((entry.day for entry in own if entry.day > day), None)


def _round_open_to(state: State, command: SubmitWithdrawal, day: date) -> tuple[Book, Round]:
    member, name, run = command.member, command.service or command.division, state.run()
    named = (
        [state.book(command.division, command.event_period, command.service)] if command.event_period else state.books
    )
    own = (book for book in named if book.name == name and member in book.roster and not left_before(run, book, member))
    latest = [(book, rounds[-1]) for book in own if (rounds := [r for r in book.rounds if r.opened_on <= day])]
    if not latest:
        then = "is" if day == state.today else f"was, on {day},"
        raise Refusal(f"{member} cannot withdraw: it {then} in no {name} round of loss allocation")
    still_open = [(book, round) for book, round in latest if day <= round.withdrawal_deadline]
    if not still_open:
        last = max((round for _, round in latest), key=lambda round: round.withdrawal_deadline)
        raise Refusal(
            f"{member} cannot withdraw: round {last.number} closed to withdrawals on {last.withdrawal_deadline}"
        )
    if len(still_open) > 1:
        periods = " and ".join(str(book.event_period) for book, _ in still_open)
        raise Refusal(f"the Event Periods from {periods} each have a round open: name one as event_period")
    return still_open[0]


def _check_effective_date(state: State, command: SubmitWithdrawal, received_on: date, deadline: date) -> None:
    rules, effective = state.rulebook.loss_allocation, command.effective_date
    if effective < received_on:
        when = "the house is at" if received_on == state.today else "the notice was received on"
        raise Refusal(f"the effective date {effective} is in the past: {when} {received_on}")
    if rules.withdrawal_effective_within_days is not None:
        latest = state.calendar.after(deadline, rules.withdrawal_effective_within_days.value)
        if effective > latest:
            raise Refusal(f"{command.member}'s withdrawal must take effect by {latest}, not on {effective}")
    can_approve = rules.early_withdrawal_can_be_approved.value
    settles = command.final_settlement_date
    if settles is not None and effective < settles and not (can_approve and command.approved):
        unless = ", unless approved" if can_approve else ""
        raise Refusal(f"{command.member} cannot withdraw before its final settlement on {settles}{unless}")
