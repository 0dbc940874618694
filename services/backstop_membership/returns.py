"""Returning a former member's deposit (GSD Rule 4 §8; NSCC Rule 4 §§7, 13, 14)."""

from collections.abc import Iterator
from datetime import date

from backstop.calendar import ONE_DAY, add_months
from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import ConfirmSettled, ReturnDeposit
from backstop.contracts.events.clearing_fund import DepositReturned, ReturnFellDue, ReturnScheduled
from backstop.contracts.events.house import DayBegan
from backstop.money import usd
from backstop.service import Refusal
from backstop_membership.actual_deposits import drawn_down, held
from backstop_membership.events import ACTUAL_FORMS
from backstop_membership.members import Membership
from backstop_membership.stakes import periods_at_stake
from backstop_membership.state import State


def check_obligations_met(state: State, membership: Membership) -> None:
    """Matured ones, and contingent ones."""
    if owed := membership.outstanding + state.claim_on(membership):
        raise Refusal(f"{membership.member} still owes {usd(owed)} in {membership.division}")
    if periods := periods_at_stake(state, membership):
        raise Refusal(f"the Event Period from {periods[0].first_day} can still charge {membership.member}")


def confirm_settled(state: State, command: ConfirmSettled) -> Iterator[Event]:
    membership, rules = state.membership(command.member, command.division), state.rulebook.clearing_fund
    left_service = membership.left_services.get(command.service or "", date.max) <= state.today
    if not (membership.has_left_by(state.today) or membership.default or left_service):
        raise Refusal(f"{command.member} has not left {command.service or command.division}")
    check_obligations_met(state, membership)
    return_by = {
        form: state.today + ONE_DAY * days
        for form, days in rules.return_days.value.items()
        if held(membership, [form]) and command.service in (None, form) and form not in membership.return_by
    }
    if not return_by:
        raise Refusal(f"{command.member} has no deposit whose return is yet to be scheduled")
    if command.dtc_sponsored_account:
        if rules.dtc_sponsored_account_months is None:
            raise Refusal(f"{state.rulebook.corporation} has no rule for Sponsored Accounts at DTC")
        retained_until = add_months(state.today, rules.dtc_sponsored_account_months.value)
        return_by |= {form: retained_until for form in return_by if form in ACTUAL_FORMS}
    yield ReturnScheduled(member=command.member, division=command.division, return_by=return_by)


def return_deposit(state: State, command: ReturnDeposit) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    forms = [form for form in membership.return_by if command.form in (None, form)]
    if not forms:
        raise Refusal(f"no such return to {command.member} is scheduled: send member.confirm_settled first")
    check_obligations_met(state, membership)
    amount = held(membership, forms)
    yield drawn_down(membership, amount, forms)
    yield DepositReturned(member=command.member, division=command.division, amount=amount, forms=forms)


def remind(state: State, began: DayBegan) -> Iterator[Event]:
    """On the last Business Day that is still in time."""
    if not state.calendar.is_business_day(began.date):
        return
    next_day = state.calendar.after(began.date)
    for membership in state.memberships(lambda membership: membership.return_by):
        if forms := [form for form, by in membership.return_by.items() if began.date <= by < next_day]:
            amount = held(membership, forms)
            yield ReturnFellDue(member=membership.member, division=membership.division, amount=amount, forms=forms)
