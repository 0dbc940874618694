"""Proceeding against a member that has not paid (GSD Rule 4 §§6, 7; NSCC Rule 4 §§3, 4)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.deposits import ApplyDeposit
from backstop.contracts.commands.losses import ReportUnpaidAllocation
from backstop.contracts.events.clearing_fund import DepositApplied, UnpaidAllocationReported
from backstop.money import Cents, usd
from backstop.service import Refusal
from backstop_membership.actual_deposits import drawn_down, held
from backstop_membership.events import ACTUAL_FORMS
from backstop_membership.rosters import freeze_rosters
from backstop_membership.state import Membership, State
from backstop_membership.waterfall import start_waterfall

# A supplemental liquidity deposit may not meet a loss allocation (NSCC Rule 4(A) §13(d)).
_FORMS = (*ACTUAL_FORMS, "mutual_fund", "insurance")


def apply_deposit(state: State, command: ApplyDeposit) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    overdue, available = _overdue(membership), held(membership, _FORMS)
    if not available:
        raise Refusal(f"{command.member} has nothing on deposit in {command.division}")
    amount = command.amount or min(overdue, available)
    if amount > min(overdue, available):
        raise Refusal(
            f"{usd(amount)} is too much: {command.member} has {usd(overdue)} overdue and {usd(available)} on deposit"
        )
    yield drawn_down(membership, amount, _FORMS)
    yield DepositApplied(member=command.member, division=command.division, amount=amount)


def report_unpaid(state: State, command: ReportUnpaidAllocation) -> Iterator[Event]:
    """Allocation closes the notices in the same step, so the amount is never owed twice."""
    defaulter = state.defaulter_of(command.event, command.division)
    amount = _overdue(defaulter)
    yield from freeze_rosters(state, command.event, [command.division])
    yield UnpaidAllocationReported(
        member=defaulter.member, division=command.division, event=command.event, amount=amount
    )
    yield from start_waterfall(state, command.event, "unpaid_allocation", {command.division: amount})


def _overdue(membership: Membership) -> Cents:
    if not membership.overdue:
        raise Refusal(f"{membership.member} has nothing overdue in {membership.division}")
    return membership.overdue
