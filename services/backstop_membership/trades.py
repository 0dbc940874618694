"""Trades that void a notice to leave (GSD Rule 3 §13, Rule 4 §7b; NSCC Rule 2B §5, Rule 4 §6)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.members import RecordTrade
from backstop.contracts.events.membership import TerminationVoided, WithdrawalBreached
from backstop.service import Refusal
from backstop_membership.state import State
from backstop_membership.terminations import end_changed


def record_trade(state: State, command: RecordTrade) -> Iterator[Event]:
    member, division, settles = command.member, command.division, command.settlement_date
    membership = state.membership(member, division)
    if membership.default is not None:
        raise Refusal(f"{member} has defaulted in {division}, and can submit no trades")
    if membership.has_left_by(state.today):
        raise Refusal(f"{member} left {division} on {membership.ends_on}, and can submit no trades")
    if settles < state.today:
        raise Refusal(f"the settlement date {settles} is in the past: the house is at {state.today}")
    reason = f"it submitted a trade that settles on {settles}"
    if membership.termination and settles >= membership.termination.termination_date:
        yield TerminationVoided(member=member, division=division, reason=reason)
        yield end_changed(membership)
    if membership.withdraws_on is not None:
        any_trade = state.rulebook.loss_allocation.any_trade_voids_withdrawal.value
        if not command.approved if any_trade else settles > membership.withdraws_on:
            yield WithdrawalBreached(member=member, division=division, reason=reason)
            yield end_changed(membership)
