"""What each member owes and has paid."""

from collections.abc import Mapping

from backstop.contracts.events import allocation, credits
from backstop.contracts.events.house import NoticeCited
from backstop.contracts.events.membership import MemberAdmitted, MemberAmended
from backstop.money import Cents, add_to
from backstop.service import Evolve
from backstop_allocation.accounts import Account, Basis, Bill, oldest_first
from backstop_allocation.state import State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.accounts.setdefault(event.division, {})[event.member] = Account(event.tier)


@evolve
def _amended(state: State, event: MemberAmended) -> None:
    state.accounts[event.division][event.member].tier = event.tier


def basis_of(issued: allocation.DemandsIssued) -> Basis:
    direct = None if issued.round or issued.readmission else issued.events[0]
    return Basis(issued.division, issued.event_period, issued.service, issued.round, direct, issued.off_the_market)


@evolve
def _demands_issued(state: State, event: allocation.DemandsIssued) -> None:
    state.demands_issued += len(event.demands)
    basis = basis_of(event)
    for demand in event.demands:
        account = state.accounts[event.division][demand.member]
        account.bills[demand.number] = Bill(basis, demand.amount, state.today, event.due_on, demand.credit_applied)
        account.charged += demand.amount
        account.credit -= demand.credit_applied
        if unpaid := demand.amount - demand.credit_applied:
            account.unpaid[demand.number] = unpaid


@evolve
def _credits_issued(state: State, event: credits.CreditsIssued) -> None:
    for credit in event.credits:
        account = state.accounts[event.division][credit.member]
        for notice, amount in credit.notices.items():
            account.bills[notice].amount -= amount
        account.charged -= credit.amount
        account.credited += credit.amount
        account.credit = credit.credit
        _close(account, None, credit.restored, -1)
        _close(account, "its default", credit.unmoved, -1)
        _settle(account, credit.cancelled)
        _settle(account, credit.applied)
        for notice, amount in credit.applied.items():
            account.bills[notice].from_credit += amount


@evolve
def _payment_applied(state: State, event: allocation.PaymentApplied) -> None:
    account = state.accounts[event.division][event.member]
    account.paid += event.amount
    account.credit = event.credit
    account.note_payment(state.today, event.amount, event.reference, event.applied)
    _settle(account, event.applied)


@evolve
def _payment_reversed(state: State, event: credits.PaymentReversed) -> None:
    account = _reopen(state, event)
    account.paid -= event.amount
    account.reversed[event.serial] = event.receipt


@evolve
def _refunded(state: State, event: credits.CreditRefunded) -> None:
    account = state.accounts[event.division][event.member]
    account.paid -= event.amount
    account.credit = event.credit


@evolve
def _overdue_closed(state: State, event: allocation.OverdueClosed) -> None:
    account = state.accounts[event.division][event.member]
    _close(account, event.event, event.applied, 1)
    _settle(account, event.applied)


@evolve
def _closure_reversed(state: State, event: credits.ClosureReversed) -> None:
    _close(_reopen(state, event), event.event, event.undone, -1)


def _close(account: Account, moved_to: str | None, amounts: Mapping[str, Cents], sign: int) -> None:
    for notice, amount in amounts.items():
        if moved_to is None:
            account.bills[notice].from_deposit += sign * amount
            account.taken_from_deposit += sign * amount
        else:
            account.bills[notice].moved += sign * amount
            account.moved_to_default += sign * amount


def _settle(account: Account, applied: Mapping[str, Cents]) -> None:
    for notice, amount in applied.items():
        account.unpaid[notice] -= amount
        if not account.unpaid[notice]:
            del account.unpaid[notice]
            account.bills[notice].overdue = False


def _reopen(state: State, event: credits.Reopening) -> Account:
    account = state.accounts[event.division][event.member]
    add_to(account.unpaid, event.reopened)
    account.unpaid = {notice: account.unpaid[notice] for notice in sorted(account.unpaid, key=oldest_first)}
    account.credit = event.credit
    return account


@evolve
def _payment_missed(state: State, event: allocation.PaymentMissed) -> None:
    state.accounts[event.division][event.member].bills[event.notice].overdue = True


@evolve
def _due_date_extended(state: State, event: allocation.DueDateExtended) -> None:
    state.accounts[event.division][event.member].bills[event.notice].due_on = event.due_on


@evolve
def _cited(state: State, event: NoticeCited) -> None:
    state.cited = event


def credit_recovery(state: State, event: allocation.RecoveryShared) -> None:
    for member, amount in event.members.items():
        state.accounts[event.division][member].recovered += amount
