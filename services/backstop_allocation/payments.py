"""Payments, and the failure to make them (GSD Rule 4 §7; NSCC Rule 4 §4)."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.events.allocation import DueDateExtended, OverdueClosed, PaymentApplied, PaymentMissed
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.contracts.events.house import CalendarAmended, DayBegan
from backstop.money import Cents
from backstop.service import Refusal
from backstop_allocation.demands import due_on
from backstop_allocation.state import Account, Obligation, State


def record_payment(state: State, command: RecordPayment) -> Iterator[Event]:
    """The notice named is paid first, then the oldest. What is left over stands as a credit."""
    account = state.account(command.member, command.division)
    order = list(account.unpaid)
    if command.notice is not None:
        if command.notice not in account.notices:
            raise Refusal(f"{command.notice} is not a Loss Allocation Notice to {command.member} in {command.division}")
        order.sort(key=lambda notice: notice != command.notice)
    applied = settle(account, order, command.amount)
    settled = sum(applied.values())
    yield PaymentApplied(
        member=command.member,
        division=command.division,
        amount=command.amount,
        reference=command.reference,
        applied=applied,
        outstanding=account.outstanding - settled,
        overdue=account.overdue - sum(part for notice, part in applied.items() if account.unpaid[notice].overdue),
        credit=account.credit + command.amount - settled,
    )


def close_overdue(state: State, cause: DepositApplied | UnpaidAllocationReported) -> Iterator[Event]:
    """Oldest first. Membership had the latest of what is overdue, so all of the amount finds a notice."""
    account = state.accounts[cause.division][cause.member]
    if cause.amount > account.overdue:
        raise ArithmeticError(f"{cause.member} has less overdue than membership took it to have")
    overdue = [notice for notice, obligation in account.unpaid.items() if obligation.overdue]
    yield OverdueClosed(
        member=cause.member,
        division=cause.division,
        event=cause.event if isinstance(cause, UnpaidAllocationReported) else None,
        applied=settle(account, overdue, cause.amount),
        outstanding=account.outstanding - cause.amount,
        overdue=account.overdue - cause.amount,
    )


def settle(account: Account, notices: Iterable[str], amount: Cents) -> dict[str, Cents]:
    """How far an amount goes on these notices, in turn."""
    applied = {}
    for notice in notices:
        if not amount:
            break
        applied[notice] = min(amount, account.unpaid[notice].unpaid)
        amount -= applied[notice]
    return applied


def report_overdue(state: State, began: DayBegan) -> Iterator[Event]:
    """A notice is overdue from the Business Day after it fell due, and is reported once."""
    if not state.calendar.is_business_day(began.date):
        return
    for division, member, notice, obligation in _not_yet_overdue(state):
        if obligation.due_on < began.date:
            yield PaymentMissed(
                member=member,
                division=division,
                notice=notice,
                amount=obligation.unpaid,
                due_on=obligation.due_on,
                overdue=state.accounts[division][member].overdue + obligation.unpaid,
            )


def extend_due_dates(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for division, member, notice, obligation in _not_yet_overdue(state):
        due = state.calendar.never_earlier(obligation.due_on, due_on(state, obligation.issued_on))
        if due > obligation.due_on:
            yield DueDateExtended(member=member, division=division, notice=notice, due_on=due)


def _not_yet_overdue(state: State) -> list[tuple[str, str, str, Obligation]]:
    found = [
        (division, member, notice, obligation)
        for division, accounts in state.accounts.items()
        for member, account in accounts.items()
        for notice, obligation in account.unpaid.items()
        if not obligation.overdue
    ]
    return sorted(found, key=lambda item: (len(item[2]), item[2]))
