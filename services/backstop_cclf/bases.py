"""What each basis of a sizing allows: its earliest day, and who must approve (GSD Rule 22A §2a(b)(v)-(vii)).

Each check refuses the sizing, or says whether it is one that must wait out the notice period.
"""

from datetime import date

from backstop.calendar import add_months
from backstop.contracts.commands.cclf import SizeFacility
from backstop.contracts.events.cclf import Sizing
from backstop.money import usd
from backstop.service import Refusal
from backstop_cclf.approvals import check_approval
from backstop_cclf.sizing import beyond_the_formula
from backstop_cclf.state import State


def check_basis(state: State, command: SizeFacility, previous: Sizing | None, sizing: Sizing) -> bool:
    if previous is None:
        if decided := beyond_the_formula(sizing, state.rules):
            check_approval(decided, command.approved_by, state.rules)
        return False
    check = {"daily_monitoring": _check_increase, "correction": _check_correction}.get(command.basis, _check_reset)
    return check(state, command, previous, sizing)


def notice_runs_to(state: State, noticed_on: date) -> date:
    return state.calendar.after(noticed_on, state.rules.increase_notice_days.value)


def check_notice(state: State, change: str, day: date) -> None:
    if day < (earliest := notice_runs_to(state, state.today)):
        raise Refusal(
            f"{change} needs {state.rules.increase_notice_days.value} Business Days' notice: "
            f"it can take effect from {earliest}, not {day}"
        )


def _check_increase(state: State, command: SizeFacility, previous: Sizing, sizing: Sizing) -> bool:
    """Sharing out the amounts of members that lend no more is an increase of that much for the rest."""
    lost = sum(state.lost(previous, max(command.effective_on, state.today)).values())
    increase = sizing.aggregate_total - previous.aggregate_total
    if increase < 0 or not increase + lost:
        raise Refusal(
            f"daily monitoring can only increase the facility, and {usd(sizing.aggregate_total)} is not more than "
            f"{usd(previous.aggregate_total)}: any other change waits for the reset on {state.next_reset}. "
            "To set the amount by decision, give aggregate_total"
        )
    check_approval(increase + lost, command.approved_by, state.rules)
    check_notice(state, "an increase from daily monitoring", command.effective_on)
    return True


def _check_reset(state: State, command: SizeFacility, previous: Sizing, sizing: Sizing) -> bool:
    increase = sizing.aggregate_total - previous.aggregate_total
    if command.effective_on < state.next_reset:
        raise Refusal(
            f"this change waits for the reset on {state.next_reset}, not {command.effective_on}. With an approval, "
            "the basis daily_monitoring increases the facility or shares it among those that still lend, "
            "the basis correction mends a wrong sizing, and cclf.change_reset_period moves the reset"
        )
    if command.effective_on < state.today:
        raise Refusal(f"{command.effective_on} has passed: the reset can take effect from {state.today}")
    # A higher buffer is a decision of the assessment, whatever the command calls it. And a shorter Reset Period
    # must be no way round the approval and the notice that any other early increase needs.
    early = command.effective_on < add_months(state.last_reset, state.rules.reset_months.value)
    decided = (
        command.basis == "quarterly_assessment"
        or sizing.parameters.liquidity_percentage > previous.parameters.liquidity_percentage
        or beyond_the_formula(sizing, state.rules)
    )
    if increase > 0 and (early or decided or command.approved_by):
        check_approval(increase, command.approved_by, state.rules)
    if on_notice := early and _raises_someone(previous, sizing):
        check_notice(state, "an early reset that raises a member's amount", command.effective_on)
    return on_notice


def _check_correction(state: State, command: SizeFacility, previous: Sizing, sizing: Sizing) -> bool:
    if command.reason is None:
        raise Refusal("a correction needs a reason, which members will be told")
    if (sizing.shares, sizing.aggregate_total) == (previous.shares, previous.aggregate_total):
        raise Refusal("this correction changes no amount: first correct the obligations or the members' details")
    change = abs(sizing.aggregate_total - previous.aggregate_total)
    check_approval(change, command.approved_by, state.rules, "a correction")
    if command.effective_on < state.today:
        raise Refusal(f"{command.effective_on} has passed: a correction can take effect from {state.today}")
    if on_notice := _raises_someone(previous, sizing):
        check_notice(state, "a correction that raises a member's amount", command.effective_on)
    return on_notice


def _raises_someone(previous: Sizing, sizing: Sizing) -> bool:
    before = {member: share.total for member, share in previous.shares.items()}
    return any(share.total > before.get(member, 0) for member, share in sizing.shares.items())
