"""Taking in what allocation and margin have published since membership last looked."""

from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events import allocation
from backstop.contracts.events.calculated_deposits import DepositsCalculated
from backstop.money import Cents
from backstop.service import Feedback
from backstop_membership.events import ObligationsNoted
from backstop_membership.required_deposits import as_recorded
from backstop_membership.state import State
from backstop_membership.terminations import take_in_withdrawal

_WITHDRAWALS = (allocation.WithdrawalSubmitted, allocation.WithdrawalVoided)
_REMEMBERED = (allocation.CapSpared, allocation.RecoveryShared, allocation.ServiceLossPassedOn)
_OBLIGATIONS = (
    allocation.DemandsIssued,
    allocation.PaymentApplied,
    allocation.PaymentMissed,
    allocation.OverdueClosed,
    allocation.WithdrawalDeadlineExtended,
)
TAKEN: tuple[type[Event], ...] = (DepositsCalculated, *_WITHDRAWALS, *_REMEMBERED, *_OBLIGATIONS)


def take_in(state: State, feedback: Feedback) -> Iterator[Event]:
    by_division: dict[str, list[Event]] = {}
    for event in feedback.events:
        if isinstance(event, _OBLIGATIONS):
            by_division.setdefault(event.division, []).append(event)
        elif isinstance(event, _WITHDRAWALS):
            yield from take_in_withdrawal(state, event)
        else:
            yield as_recorded(event) if isinstance(event, DepositsCalculated) else event
    for division, events in by_division.items():
        yield _latest_obligations(division, events)


def _latest_obligations(division: str, events: Sequence[Event]) -> ObligationsNoted:
    """One event for a whole day's payments, since only where each account ended matters here."""
    outstanding: dict[str, Cents] = {}
    overdue: dict[str, Cents] = {}
    deadlines: dict[date, date] = {}
    for event in events:
        if isinstance(event, allocation.PaymentApplied | allocation.OverdueClosed):
            outstanding[event.member], overdue[event.member] = event.outstanding, event.overdue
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
