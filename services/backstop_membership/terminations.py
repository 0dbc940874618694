"""Voluntary termination (GSD Rule 3 §13; MBSD Rule 3 §14; NSCC Rule 2B §5), and how withdrawals bear on it."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import VoidTermination
from backstop.contracts.commands.members import AcceptTermination, GiveTerminationNotice
from backstop.contracts.events.allocation import WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.house import CalendarAmended, DayBegan, DayEnded
from backstop.contracts.events.membership import (
    MembershipEndChanged,
    TerminationAcceptanceOverdue,
    TerminationAccepted,
    TerminationNoticeGiven,
    TerminationVoided,
)
from backstop.service import Refusal
from backstop_membership.events import AcceptanceDeadlineMoved
from backstop_membership.members import Membership, Termination
from backstop_membership.redrawing import report_differences
from backstop_membership.state import State


def give_notice(state: State, command: GiveTerminationNotice) -> Iterator[Event]:
    member, leaves_on = command.member, command.termination_date
    membership = state.membership(member, command.division)
    if membership.default is not None:
        raise Refusal(f"{member} has defaulted in {command.division}, and cannot give notice")
    if membership.withdraws_on is not None:
        raise Refusal(f"{member} has already withdrawn, with effect from {membership.withdraws_on}")
    if membership.termination is not None:
        raise Refusal(f"{member} has already given notice, for {membership.termination.termination_date}")
    if leaves_on < state.today:
        raise Refusal(f"the Termination Date {leaves_on} is in the past: the house is at {state.today}")
    if command.final_settlement_date and leaves_on < command.final_settlement_date and not command.approved:
        raise Refusal(
            f"{member} cannot leave before its final settlement on {command.final_settlement_date}, unless approved"
        )
    yield TerminationNoticeGiven(
        member=member, division=command.division, termination_date=leaves_on, accept_by=_accept_by(state, state.today)
    )


def accept(state: State, command: AcceptTermination) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    notice = membership.termination
    if notice is None:
        raise Refusal(f"{command.member} has no Voluntary Termination Notice pending in {command.division}")
    if notice.accepted:
        raise Refusal(f"{command.member}'s termination was already accepted, for {notice.termination_date}")
    leaves_on = command.termination_date or notice.termination_date
    if leaves_on < state.today:
        raise Refusal(f"{leaves_on} has passed: give a termination_date of {state.today} or later")
    if leaves_on < notice.termination_date:
        raise Refusal(f"{command.member} asked to leave on {notice.termination_date}, and cannot be made to go sooner")
    yield TerminationAccepted(member=command.member, division=command.division, termination_date=leaves_on)
    yield end_changed(membership)


def void(state: State, command: VoidTermination) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    if membership.termination is None:
        raise Refusal(f"{command.member} has given no Voluntary Termination Notice in {command.division}")
    leaves_on = membership.termination.termination_date
    yield TerminationVoided(**dict(command))
    yield end_changed(membership)
    yield from report_differences(state, command.division, {command.member: leaves_on})


def chase_acceptances(state: State, began: DayBegan) -> Iterator[Event]:
    for membership, notice in _unaccepted(state):
        if began.date == state.calendar.after(notice.accept_by):
            yield TerminationAcceptanceOverdue(
                member=membership.member, division=membership.division, accept_by=notice.accept_by
            )


def extend_acceptances(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for membership, notice in _unaccepted(state):
        accept_by = state.calendar.never_earlier(notice.accept_by, _accept_by(state, notice.given_on))
        if accept_by > notice.accept_by:
            yield AcceptanceDeadlineMoved(member=membership.member, division=membership.division, accept_by=accept_by)


def take_in_withdrawal(state: State, event: WithdrawalSubmitted | WithdrawalVoided) -> Iterator[Event]:
    """A Loss Allocation Withdrawal Notice supersedes a termination that has not yet taken effect."""
    membership = state.members[event.division][event.member]
    supersedes = isinstance(event, WithdrawalSubmitted) and event.service is None
    received_on = event.received_on if isinstance(event, WithdrawalSubmitted) else None
    if supersedes and membership.termination and not membership.has_left_by(received_on or state.today):
        reason = "its Loss Allocation Withdrawal Notice supersedes it"
        yield TerminationVoided(member=event.member, division=event.division, reason=reason)
    yield event


def announce_ends(state: State, ended: DayEnded) -> Iterator[Event]:
    """Of withdrawals, at the close of the day, whenever in it membership heard of them."""
    for membership in state.memberships(
        lambda own: (own.ends_on, own.withdraws_on) != (own.announced_end, own.announced_withdrawal)
    ):
        yield end_changed(membership)


def end_changed(membership: Membership) -> MembershipEndChanged:
    return MembershipEndChanged(member=membership.member, division=membership.division, ends_on=membership.ends_on)


def _accept_by(state: State, given_on: date) -> date:
    return state.calendar.after(given_on, state.rulebook.membership.termination_acceptance_days.value)


def _unaccepted(state: State) -> Iterator[tuple[Membership, Termination]]:
    for membership in state.memberships(lambda membership: membership.termination):
        if membership.termination and not membership.termination.accepted:
            yield membership, membership.termination
