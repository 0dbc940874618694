"""Undoing a default, or a Declared Non-Default Loss Event, that should never have been declared."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import RescindEvent
from backstop.contracts.events.membership import LossEventRescinded, RosterFrozen
from backstop.money import usd
from backstop.service import Refusal, some_of
from backstop_membership.events import LossEntry
from backstop_membership.redrawing import with_roster
from backstop_membership.restatement import Restatement
from backstop_membership.rosters import is_on_roster, look_back, roster_entry
from backstop_membership.state import State

_CURES = {
    "report": "revise it to 0 with loss.revise",
    "off_market": "revise it to 0 with off_market_loss.revise",
    "unpaid_allocation": "reopen its notices with enforcement.reverse",
    "liquidity_use": "revise it to 0 with clearing_fund.revise",
    "receipt": "revise it to 0 with defaulter_resources.revise",
}


def rescind(state: State, command: RescindEvent) -> Iterator[Event]:
    """A period that has other events keeps its first day. Later rosters get the member back."""
    event, loss_event = command.event, state.event(command.event)
    _check_nothing_left(state, event)
    others = [other.event_periods for name, other in state.events.items() if name != event]
    periods = loss_event.event_periods
    rescinded = LossEventRescinded(
        event=event,
        defaulter=loss_event.defaulter,
        event_periods=periods,
        cancelled=[name for name, day in periods.items() if all(other.get(name) != day for other in others)],
        reason=command.reason,
    )
    yield rescinded
    restatement, rosters = Restatement(state, command.reason), []
    for division in periods if (member := loss_event.defaulter) else ():
        for first_day, period in state.periods[division].items():
            membership = state.members[division][member or ""]
            if period.roster is None or member in period.roster or not is_on_roster(state, membership, first_day):
                continue
            if not isinstance(entry := roster_entry(membership, look_back(state, first_day), first_day), list):
                members = dict(sorted((period.roster | {membership.member: entry}).items()))
                rosters.append(RosterFrozen(division=division, event_period=first_day, members=members))
                with_roster(state, restatement, period, members, reclassify=False)
    yield from restatement.events(rosters, rescinded)


def _check_nothing_left(state: State, event: str) -> None:
    loss_event = state.events[event]
    for division, entries in loss_event.history.items():
        for entry in (entry for entry in entries if entry.amount and entry.origin != "service"):
            left = sum(other.amount for other in entries if _way(other) == _way(entry))
            what = "a receipt" if entry.kind == "receipt" else "a loss"
            cure = _CURES.get(_way(entry), "revise it to 0 with service_loss.revise")
            raise Refusal(f"{event} still has {what} of {usd(left)} in {division}: {cure} first")
    if any(loss.event == event for loss in state.held):
        raise Refusal(f"a change to the loss of {event} is held until the close of business: rescind it after that")
    if uses := [use.use for use in state.liquidity_uses.values() if use.event == event and use.unrepaid]:
        raise Refusal(f"the Clearing Fund is in use for {event} under {some_of(uses)}: send clearing_fund.repay first")
    if repos := [transaction for transaction, (own, _) in state.repos.items() if own == event]:
        raise Refusal(f"{event} has open CCLF repos, {some_of(repos)}: end them, or send cclf.reverse_draw, first")


def _way(entry: LossEntry) -> str:
    return entry.origin or entry.kind
