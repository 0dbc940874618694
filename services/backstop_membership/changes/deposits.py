"""What members must have on deposit, do have, and owe."""

from datetime import date

from backstop.contracts.events.clearing_fund import DeficiencyChanged, DepositReturned, ReturnScheduled
from backstop.service import Evolve
from backstop_membership import events
from backstop_membership.state import State

evolve = Evolve[State]()


@evolve
def _required_deposits(state: State, event: events.RequiredDepositsRecorded) -> None:
    members, out_of_order = state.members[event.division], set()
    for member, day, required, excluded in event.rows:
        deposits = members[member].required
        if deposits and day < next(reversed(deposits)):
            out_of_order.add(member)
        deposits[day] = (required, excluded)
    for member in out_of_order:
        members[member].required = dict(sorted(members[member].required.items()))


@evolve
def _actual_deposits(state: State, event: events.ActualDepositsChanged) -> None:
    for member, deposit in event.deposits.items():
        membership = state.members[event.division][member]
        membership.actual = deposit
        if event.counted and membership.deficiency is None:
            membership.deficiency = 0


@evolve
def _deficiency_changed(state: State, event: DeficiencyChanged) -> None:
    state.members[event.division][event.member].deficiency = event.amount


@evolve
def _reviewed(state: State, event: events.MemberReviewed) -> None:
    membership = state.members[event.division][event.member]
    membership.watch_list, membership.expected_activity = event.watch_list, event.expected_activity


@evolve
def _return_scheduled(state: State, event: ReturnScheduled) -> None:
    state.members[event.division][event.member].return_by |= event.return_by


@evolve
def _returned(state: State, event: DepositReturned) -> None:
    for form in event.forms:
        del state.members[event.division][event.member].return_by[form]


@evolve
def _obligations_noted(state: State, event: events.ObligationsNoted) -> None:
    for member, amount in event.outstanding.items():
        state.members[event.division][member].outstanding = amount
    for member, amount in event.overdue.items():
        state.members[event.division][member].overdue = amount
    for first_day, deadline in event.withdrawal_deadlines.items():
        period = state.periods[event.division][first_day]
        period.withdrawal_deadline = max(deadline, period.withdrawal_deadline or date.min)
