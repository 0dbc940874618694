"""When a sizing may take effect: at once, at the reset, or on notice (GSD Rule 22A §2a(b)(v)-(vii))."""

from collections.abc import Iterator
from datetime import date

from backstop.calendar import add_months
from backstop.contracts.base import Event
from backstop.contracts.commands.cclf import SizeFacility
from backstop.contracts.events.cclf import FacilitySized, Sizing, SizingPostponed, SizingTookEffect
from backstop.contracts.events.house import CalendarAmended
from backstop.money import usd
from backstop.service import Refusal
from backstop_cclf.approvals import check_approval
from backstop_cclf.monitoring import monitor
from backstop_cclf.state import IssuedSizing, State
from backstop_cclf.studies import conduct


def size_facility(state: State, command: SizeFacility) -> Iterator[Event]:
    sizing, stability = conduct(state, command, max(command.effective_on, state.today))
    superseded = [each for each in state.pending_sizings() if state.in_effect is None or _supersedes(command, each)]
    previous = None
    if state.in_effect is not None:
        previous = _previous(state, command)
        check = _check_increase if command.basis == "daily_monitoring" else _check_reset
        check(state, command, previous, sizing)
    yield FacilitySized(
        number=len(state.sizings) + 1,
        basis=command.basis if previous else "first",
        effective_on=command.effective_on,
        previous_total=previous.aggregate_total if previous else None,
        approved_by=command.approved_by,
        supersedes=[each.sized.number for each in superseded],
        sizing=sizing,
        stability=stability,
    )


def _supersedes(command: SizeFacility, pending: IssuedSizing) -> bool:
    """There is one sizing for the coming reset, and no increase outlasts a later decision."""
    if pending.from_monitoring:
        return pending.effective_on >= command.effective_on
    return command.basis != "daily_monitoring"


def _previous(state: State, command: SizeFacility) -> Sizing:
    """The sizing that this one will replace."""
    sooner = [
        pending.sized.sizing
        for pending in state.pending_sizings()
        if pending.effective_on <= command.effective_on and not _supersedes(command, pending)
    ]
    return sooner[-1] if sooner else state.sizing


def _check_increase(state: State, command: SizeFacility, previous: Sizing, sizing: Sizing) -> None:
    if (increase := sizing.aggregate_total - previous.aggregate_total) <= 0:
        raise Refusal(
            f"daily monitoring can only increase the facility, and {usd(sizing.aggregate_total)} is not more than "
            f"{usd(previous.aggregate_total)}: any other change waits for the reset on {state.next_reset}"
        )
    check_approval(increase, command.approved_by, state.rules)
    if command.effective_on < (earliest := _notice_runs_to(state, state.today)):
        raise Refusal(
            f"an increase from daily monitoring needs {state.rules.increase_notice_days.value} Business Days' notice: "
            f"it can take effect from {earliest}, not {command.effective_on}"
        )


def _check_reset(state: State, command: SizeFacility, previous: Sizing, sizing: Sizing) -> None:
    increase = sizing.aggregate_total - previous.aggregate_total
    if command.effective_on < state.next_reset:
        sooner = (
            ". An increase can come sooner, with the basis daily_monitoring and an approval" if increase > 0 else ""
        )
        raise Refusal(f"this change waits for the reset on {state.next_reset}, not {command.effective_on}{sooner}")
    if command.effective_on < state.today:
        raise Refusal(f"{command.effective_on} has passed: the reset can take effect from {state.today}")
    # A higher buffer is a decision of the assessment, whatever the command calls it.
    assessed = (
        command.basis == "quarterly_assessment"
        or sizing.parameters.liquidity_percentage > previous.parameters.liquidity_percentage
    )
    if increase > 0 and (assessed or command.approved_by):
        check_approval(increase, command.approved_by, state.rules)


def take_effect(state: State, cause: object) -> Iterator[Event]:
    for issued in state.pending_sizings():
        if issued.effective_on <= state.today:
            reset = add_months(issued.effective_on, state.rules.reset_months.value)
            yield SizingTookEffect(
                number=issued.sized.number,
                aggregate_total=issued.sized.sizing.aggregate_total,
                next_reset=state.next_reset if issued.from_monitoring else reset,
            )
            yield from monitor(state, state.history)


def keep_notice_periods(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for issued in state.pending_sizings():
        if issued.from_monitoring and (earliest := _notice_runs_to(state, issued.issued_on)) > issued.effective_on:
            yield SizingPostponed(number=issued.sized.number, effective_on=earliest)


def _notice_runs_to(state: State, noticed_on: date) -> date:
    return state.calendar.after(noticed_on, state.rules.increase_notice_days.value)
