"""What members must have on deposit, do have, and owe."""

from datetime import date

from backstop.contracts.events.clearing_fund import DeficiencyChanged, DepositApplied, DepositReturned, ReturnScheduled
from backstop.money import add_to, changes
from backstop.service import Evolve
from backstop_membership import events
from backstop_membership.loss_events import HeldLoss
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
        moved = changes(dict(membership.actual), dict(deposit))
        membership.actual, membership.last_drawn = deposit, {form: -by for form, by in moved.items() if by < 0}
        for service, short in membership.service_shortfalls.items():
            added = short if service == event.recorded else max(0, moved.get(service, 0))
            membership.service_shortfalls[service] = max(0, short - added)
        if event.counted and membership.deficiency is None:
            membership.deficiency = 0


@evolve
def _deficiency_changed(state: State, event: DeficiencyChanged) -> None:
    membership = state.members[event.division][event.member]
    if event.service is None:
        membership.deficiency = event.amount
    else:
        membership.service_calls[event.service] = event.amount


@evolve
def _deposit_applied(state: State, event: DepositApplied) -> None:
    membership = state.members[event.division][event.member]
    drawn = membership.last_drawn
    add_to(membership.enforced, {form: drawn[form] for form in dict(membership.actual) if form in drawn})
    add_to(membership.service_shortfalls, {form: drawn[form] for form in drawn if form not in events.ACTUAL_FORMS})
    membership.enforced_at = state.recorded["entries"]


@evolve
def _deposit_restored(state: State, event: events.DepositRestored) -> None:
    membership = state.members[event.division][event.member]
    add_to(membership.enforced, {form: -amount for form, amount in event.forms.items()})
    membership.to_restore -= sum(event.forms.values()) if event.was_due else 0


@evolve
def _credits_noted(state: State, event: events.CreditsNoted) -> None:
    members = state.members[event.division]
    for member, amount in event.restored.items():
        members[member].to_restore += amount
    for member, amount in event.unmoved.items():
        state.held.append(HeldLoss(members[member].default or "", "unpaid_allocation", event.division, -amount))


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
