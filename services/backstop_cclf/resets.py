"""Issuing a sizing, and its taking effect: at once, at the reset, or on notice (GSD Rule 22A §2a(b)(v)-(vii))."""

from collections.abc import Iterator

from backstop.calendar import add_months
from backstop.contracts.base import Event
from backstop.contracts.commands.cclf import CancelSizing, ChangeResetPeriod, SizeFacility
from backstop.contracts.events.cclf import (
    FacilitySized,
    ResetPeriodChanged,
    Sizing,
    SizingCancelled,
    SizingPostponed,
    SizingTookEffect,
)
from backstop.contracts.events.house import CalendarAmended
from backstop.service import Refusal
from backstop_cclf.bases import check_basis, check_notice, notice_runs_to
from backstop_cclf.monitoring import monitor_history
from backstop_cclf.state import BETWEEN_RESETS, IssuedSizing, State
from backstop_cclf.studies import conduct


def size_facility(state: State, command: SizeFacility) -> Iterator[Event]:
    binds_from = max(command.effective_on, state.today)
    sizing, stability = conduct(state, command, binds_from)
    superseded = [each for each in state.pending_sizings() if state.in_effect is None or _supersedes(command, each)]
    previous = None if state.in_effect is None else _previous(state, command)
    on_notice = check_basis(state, command, previous, sizing)
    yield FacilitySized(
        number=len(state.sizings) + 1,
        basis=command.basis if previous else "first",
        effective_on=command.effective_on,
        previous_total=previous.aggregate_total if previous else None,
        approved_by=command.approved_by,
        supersedes=[each.sized.number for each in superseded],
        sizing=sizing,
        stability=stability,
        lost=sum(state.lost(previous, binds_from).values()) if previous else 0,
        on_notice=on_notice,
        reason=command.reason,
    )


def _supersedes(command: SizeFacility, pending: IssuedSizing) -> bool:
    """There is one sizing for the coming reset, and no other outlasts a later decision."""
    if pending.is_reset:
        return command.basis not in BETWEEN_RESETS
    return pending.effective_on >= command.effective_on


def _previous(state: State, command: SizeFacility) -> Sizing:
    """The sizing that this one will replace."""
    sooner = [
        pending.sized.sizing
        for pending in state.pending_sizings()
        if pending.effective_on <= command.effective_on and not _supersedes(command, pending)
    ]
    return sooner[-1] if sooner else state.sizing


def cancel_sizing(state: State, command: CancelSizing) -> Iterator[Event]:
    if (issued := state.sizings.get(command.sizing)) is None:
        raise Refusal(f"there is no CCLF sizing {command.sizing}")
    if issued.status != "pending":
        way_out = ": send cclf.size on the basis correction" if issued.status == "in effect" else ""
        raise Refusal(f"sizing {command.sizing} is {issued.status}, and only a pending one can be cancelled{way_out}")
    for later in state.pending_sizings():
        if later.sized.number > command.sizing and later.effective_on >= issued.effective_on:
            raise Refusal(f"sizing {later.sized.number} was approved as a change from this one: cancel it first")
    yield SizingCancelled(number=command.sizing, effective_on=issued.effective_on, reason=command.reason)


def change_reset_period(state: State, command: ChangeResetPeriod) -> Iterator[Event]:
    """The corporation "may modify the length of the look-back or reset periods" (SR-FICC-2017-002, Part D)."""
    _ = state.sizing
    if command.months == _reset_months(state):
        raise Refusal(f"the Reset Period is already {command.months} months")
    next_reset = add_months(state.last_reset, command.months)
    check_notice(state, f"a reset {command.months} months after that of {state.last_reset}", next_reset)
    for pending in state.pending_sizings():
        if pending.is_reset and pending.effective_on < next_reset:
            raise Refusal(
                f"sizing {pending.sized.number} resets the facility on {pending.effective_on}, before {next_reset}: "
                "send cclf.cancel_sizing first"
            )
    yield ResetPeriodChanged(**dict(command), next_reset=next_reset)


def take_effect(state: State, cause: object) -> Iterator[Event]:
    for issued in state.pending_sizings():
        if issued.effective_on <= state.today:
            reset = add_months(issued.effective_on, _reset_months(state))
            yield SizingTookEffect(
                number=issued.sized.number,
                aggregate_total=issued.sized.sizing.aggregate_total,
                next_reset=reset if issued.is_reset else state.next_reset,
            )
            yield from monitor_history(state)


def keep_notice_periods(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for issued in state.pending_sizings():
        if issued.sized.needs_notice and (earliest := notice_runs_to(state, issued.issued_on)) > issued.effective_on:
            yield SizingPostponed(number=issued.sized.number, effective_on=earliest)


def _reset_months(state: State) -> int:
    return state.reset_months or state.rules.reset_months.value
