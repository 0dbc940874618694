"""Undoing enforcement: when the notice that it met has been credited, or it was a mistake."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol, TypeVar

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import ReverseEnforcement
from backstop.contracts.events.house import DayEnded
from backstop.contracts.events.restatements import EnforcementReversed
from backstop.money import Cents, usd
from backstop.service import Post, Refusal, Rule
from backstop.splits import in_turn
from backstop_membership.actual_deposits import adjusted
from backstop_membership.events import DepositRestored
from backstop_membership.members import Membership
from backstop_membership.restatement import Restatement, from_origin, with_change, with_more_deposit
from backstop_membership.state import State

_UNPAID = "unpaid_allocation"


class _OfMember(Protocol):
    @property
    def member(self) -> str: ...
    @property
    def division(self) -> str: ...


C = TypeVar("C", bound=_OfMember)


def restore_deposits(state: State, ended: DayEnded) -> Iterator[Event]:
    """At the close of the day, so that nothing depends on when in it membership heard of the credit."""
    for membership in state.memberships(lambda membership: membership.to_restore):
        yield from _restore(state, membership, membership.to_restore, "a deposit that met a notice has gone back")


def with_deposit_restored(rule: Rule[State, C]) -> Rule[State, C]:
    """A command about a member's own deposit does not wait for the close. It is tried first, as it may be refused."""

    def restoring(state: State, command: C) -> Iterator[Event | Post]:
        membership = state.membership(command.member, command.division)
        if membership.to_restore and membership.default is None:
            [restored] = adjusted(membership, False, **_forms(membership, membership.to_restore)).deposits.values()
            members = state.members[command.division] | {command.member: replace(membership, actual=restored)}
            next(iter(rule(replace(state, members=state.members | {command.division: members}), command)))
            yield from _restore(state, membership, membership.to_restore, "")
        yield from rule(state, command)

    return restoring


def reverse(state: State, command: ReverseEnforcement) -> Iterator[Event]:
    member, division = command.member, command.division
    membership, restatement = state.membership(member, division), Restatement(state, command.reason)
    event = None if command.of == "deposit.apply" else membership.default or ""
    entries = state.events[event].history.get(division, []) if event else []
    if event is None:
        closed, how = sum(membership.enforced.values()) - membership.to_restore, "met from its deposit"
    else:
        closed, how = sum(entry.amount for entry in filter(from_origin(_UNPAID), entries)), "moved to its default"
        closed += sum(
            loss.amount for loss in state.held if (loss.event, loss.origin, loss.division) == (event, _UNPAID, division)
        )
    amount = command.amount or closed
    if not 0 < amount <= closed:
        raise Refusal(f"{usd(closed) if closed else 'none'} of {member}'s {division} notices stands {how}")
    if event:
        restatement.revise(event, division, with_change(entries, _UNPAID, -amount))
    yield EnforcementReversed(member=member, division=division, event=event, amount=amount, reason=command.reason)
    yield from restatement.events() if event else _restore(state, membership, amount, command.reason, was_due=False)


def _forms(membership: Membership, amount: Cents) -> dict[str, Cents]:
    return in_turn(amount, reversed(membership.enforced.items()))


def _restore(state: State, membership: Membership, amount: Cents, reason: str, was_due: bool = True) -> Iterator[Event]:
    """A defaulter's then meets the losses that were reported after it was taken, as it would have."""
    forms, division = _forms(membership, amount), membership.division
    yield adjusted(membership, False, **forms)
    yield DepositRestored(member=membership.member, division=division, forms=forms, was_due=was_due)
    entries = state.events[membership.default].history.get(division, []) if membership.default else []
    if membership.default and any(entry.serial > membership.enforced_at for entry in entries):
        restatement = Restatement(state, reason)
        restatement.add(membership.default, division, with_more_deposit(entries, forms, membership.enforced_at))
        yield from restatement.events()
