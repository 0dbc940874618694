"""Taking in what the services below have published since membership last looked."""

from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events import allocation, cclf_financing, credits
from backstop.contracts.events.calculated_deposits import DepositsCalculated
from backstop.contracts.events.house import DayEnded
from backstop.contracts.events.outlook import OutlookChanged, OutlookPassedOn
from backstop.money import Cents
from backstop.service import Feedback
from backstop_membership.events import CreditsNoted, ObligationsNoted
from backstop_membership.required_deposits import as_recorded
from backstop_membership.restatement import Restatement
from backstop_membership.state import State
from backstop_membership.terminations import take_in_withdrawal

_WITHDRAWALS = (allocation.WithdrawalSubmitted, allocation.WithdrawalVoided)
_REMEMBERED = (
    allocation.CapSpared,
    allocation.RecoveryShared,
    allocation.ServiceLossPassedOn,
    credits.ServiceLossTakenBack,
    cclf_financing.TransactionOpened,
    cclf_financing.Repurchased,
    cclf_financing.ClosedOut,
)
_ACCOUNTS = (allocation.PaymentApplied, allocation.OverdueClosed, credits.PaymentReversed, credits.ClosureReversed)
_OBLIGATIONS = (
    *_ACCOUNTS,
    allocation.DemandsIssued,
    allocation.PaymentMissed,
    allocation.WithdrawalDeadlineExtended,
    credits.CreditsIssued,
)

TAKEN: tuple[type[Event], ...] = (DepositsCalculated, OutlookChanged, *_WITHDRAWALS, *_REMEMBERED, *_OBLIGATIONS)


def take_in(state: State, feedback: Feedback) -> Iterator[Event]:
    by_division: dict[str, list[Event]] = {}
    outlook = None
    for event in feedback.events:
        if isinstance(event, _OBLIGATIONS):
            by_division.setdefault(event.division, []).append(event)
            if isinstance(event, credits.CreditsIssued):
                yield from _closures_credited(event)
        elif isinstance(event, _WITHDRAWALS):
            yield from take_in_withdrawal(state, event)
        elif isinstance(event, OutlookChanged):
            outlook = event
        else:
            yield as_recorded(event) if isinstance(event, DepositsCalculated) else event
    for division, events in by_division.items():
        yield _latest_obligations(division, events)
    if outlook is not None:
        yield outlook


def follow_outlook(state: State, ended: DayEnded) -> Iterator[Event]:
    """A restatement can change what a receipt had met, and so what was left of it for later losses."""
    if state.outlook_passed_on:
        return
    met = state.outlook.receipts_met
    for event, loss_event in state.events.items():
        for division, was in loss_event.history.items():
            now = [e.model_copy(update={"receipts": met.get(e.number, 0)}) if e.kind == "receipt" else e for e in was]
            if now != was:
                restatement = Restatement(state, "a restatement changed what a receipt had met")
                restatement.add(event, division, now)
                yield from restatement.events()
    yield OutlookPassedOn(met_early=state.outlook.met_early, board_used=state.outlook.board_used)


def _closures_credited(issued: credits.CreditsIssued) -> Iterator[Event]:
    restored = {credit.member: sum(credit.restored.values()) for credit in issued.credits if credit.restored}
    unmoved = {credit.member: sum(credit.unmoved.values()) for credit in issued.credits if credit.unmoved}
    if restored or unmoved:
        yield CreditsNoted(division=issued.division, restored=restored, unmoved=unmoved)


def _latest_obligations(division: str, events: Sequence[Event]) -> ObligationsNoted:
    """One event for a whole day's payments, since only where each account ended matters here."""
    outstanding: dict[str, Cents] = {}
    overdue: dict[str, Cents] = {}
    deadlines: dict[date, date] = {}
    for event in events:
        if isinstance(event, _ACCOUNTS):
            outstanding[event.member], overdue[event.member] = event.outstanding, event.overdue
        elif isinstance(event, credits.CreditsIssued):
            outstanding |= {credit.member: credit.outstanding for credit in event.credits}
            overdue |= {credit.member: credit.overdue for credit in event.credits}
        elif isinstance(event, allocation.PaymentMissed):
            overdue[event.member] = event.overdue
        elif isinstance(event, allocation.DemandsIssued | allocation.WithdrawalDeadlineExtended):
            if event.withdrawal_deadline is not None:
                deadlines[event.event_period] = max(
                    event.withdrawal_deadline, deadlines.get(event.event_period, date.min)
                )
            if isinstance(event, allocation.DemandsIssued):
                outstanding |= {demand.member: demand.outstanding for demand in event.demands}
    return ObligationsNoted(division=division, outstanding=outstanding, overdue=overdue, withdrawal_deadlines=deadlines)
