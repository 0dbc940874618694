"""Payments, and the failure to make them (GSD Rule 4 §7; NSCC Rule 4 §4)."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.events.allocation import DueDateExtended, OverdueClosed, PaymentApplied, PaymentMissed
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.service import Refusal
from backstop.splits import in_turn
from backstop_allocation.accounts import Bill, oldest_first
from backstop_allocation.demands import due_on
from backstop_allocation.state import State

# A division, a member, the number of a notice to it, and that notice.
Owed = tuple[str, str, str, Bill]


def record_payment(state: State, command: RecordPayment) -> Iterator[Event]:
    """The notice named is paid first, then the oldest. What is left over stands as a credit."""
    account = state.account(command.member, command.division)
    order = list(account.unpaid.items())
    if command.notice is not None:
        if command.notice not in account.bills:
            raise Refusal(f"{command.notice} is not a Loss Allocation Notice to {command.member} in {command.division}")
        order.sort(key=lambda owed: owed[0] != command.notice)
    applied = in_turn(command.amount, order)
    settled = sum(applied.values())
    yield PaymentApplied(
        member=command.member,
        division=command.division,
        amount=command.amount,
        reference=command.reference,
        applied=applied,
        outstanding=account.outstanding - settled,
        overdue=account.overdue - sum(part for notice, part in applied.items() if account.bills[notice].overdue),
        credit=account.credit + command.amount - settled,
        serial=account.payments_made + 1,
    )


def close_overdue(state: State, cause: DepositApplied | UnpaidAllocationReported) -> Iterator[Event]:
    """Oldest first. Membership had the latest of what is overdue, so all of the amount finds a notice."""
    account = state.accounts[cause.division][cause.member]
    if cause.amount > account.overdue:
        raise ArithmeticError(f"{cause.member} has less overdue than membership took it to have")
    yield OverdueClosed(
        member=cause.member,
        division=cause.division,
        event=cause.event if isinstance(cause, UnpaidAllocationReported) else None,
        applied=in_turn(cause.amount, (owed for owed in account.unpaid.items() if account.bills[owed[0]].overdue)),
        outstanding=account.outstanding - cause.amount,
        overdue=account.overdue - cause.amount,
    )


def report_overdue(state: State, began: DayBegan) -> Iterator[Event]:
    if state.calendar.is_business_day(began.date):
        yield from _report_missed(state, _not_yet_overdue(state))


def extend_due_dates(state: State, amended: CalendarAmended) -> Iterator[Event]:
    return _extend(state, _not_yet_overdue(state))


def resume_deadlines(state: State, division: str, member: str) -> Iterator[Event]:
    """For notices that are owed again: the days closed while they stood paid count, and any that is late is told."""
    account = state.accounts[division][member]
    owed = [(division, member, n, account.bills[n]) for n in account.unpaid if not account.bills[n].overdue]
    yield from _extend(state, owed)
    yield from _report_missed(state, owed)


def _report_missed(state: State, owed: Iterable[Owed]) -> Iterator[Event]:
    """A notice is overdue from the Business Day after it fell due, and is reported once."""
    for division, member, notice, bill in owed:
        if bill.due_on < state.today and state.calendar.after(bill.due_on) <= state.today:
            account = state.accounts[division][member]
            yield PaymentMissed(
                member=member,
                division=division,
                notice=notice,
                amount=account.unpaid[notice],
                due_on=bill.due_on,
                overdue=account.overdue + account.unpaid[notice],
            )


def _extend(state: State, owed: Iterable[Owed]) -> Iterator[Event]:
    for division, member, notice, bill in owed:
        due = state.calendar.never_earlier(bill.due_on, due_on(state, bill.issued_on))
        if due > bill.due_on:
            yield DueDateExtended(member=member, division=division, notice=notice, due_on=due)


def _not_yet_overdue(state: State) -> list[Owed]:
    found = [
        (division, member, notice, account.bills[notice])
        for division, accounts in state.accounts.items()
        for member, account in accounts.items()
        for notice in account.unpaid
        if not account.bills[notice].overdue
    ]
    return sorted(found, key=lambda owed: oldest_first(owed[2]))
