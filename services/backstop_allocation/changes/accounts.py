"""What each member owes and has paid."""

from collections.abc import Mapping

from backstop.contracts.events.allocation import (
    DemandsIssued,
    DueDateExtended,
    OverdueClosed,
    PaymentApplied,
    PaymentMissed,
)
from backstop.contracts.events.membership import (
    MemberAdmitted,
)
from backstop.money import Cents
from backstop.service import Evolve
from backstop_allocation.state import Account, Obligation, State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.accounts.setdefault(event.division, {})[event.member] = Account(event.tier)


@evolve
def _demands_issued(state: State, event: DemandsIssued) -> None:
    state.demands_issued += len(event.demands)
    for demand in event.demands:
        account = state.accounts[event.division][demand.member]
        account.notices.append(demand.number)
        account.charged += demand.amount
        account.credit -= demand.credit_applied
        if unpaid := demand.amount - demand.credit_applied:
            account.unpaid[demand.number] = Obligation(state.today, event.due_on, unpaid)


@evolve
def _payment_applied(state: State, event: PaymentApplied) -> None:
    account = state.accounts[event.division][event.member]
    account.paid += event.amount
    account.credit = event.credit
    _settle(account, event.applied)


@evolve
def _overdue_closed(state: State, event: OverdueClosed) -> None:
    account = state.accounts[event.division][event.member]
    if event.event is None:
        account.taken_from_deposit += sum(event.applied.values())
    else:
        account.moved_to_default += sum(event.applied.values())
    _settle(account, event.applied)


def _settle(account: Account, applied: Mapping[str, Cents]) -> None:
    for notice, amount in applied.items():
        account.unpaid[notice].unpaid -= amount
        if not account.unpaid[notice].unpaid:
            del account.unpaid[notice]


@evolve
def _payment_missed(state: State, event: PaymentMissed) -> None:
    state.accounts[event.division][event.member].unpaid[event.notice].overdue = True


@evolve
def _due_date_extended(state: State, event: DueDateExtended) -> None:
    state.accounts[event.division][event.member].unpaid[event.notice].due_on = event.due_on
