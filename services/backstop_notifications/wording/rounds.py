"""Loss Allocation Notices and withdrawals (GSD Rule 4 §§7, 7b; NSCC Rule 4 §§4, 6)."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import allocation as events
from backstop.contracts.notices import allocation as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def demands_issued(house: HouseState, event: events.DemandsIssued) -> Iterator[Notice]:
    terms = f"by {event.due_on} for the {_scope(event)} Event Period from {event.event_period}. {_basis(house, event)}"
    for demand in event.demands:
        text = f"Loss Allocation Notice {demand.number}: {demand.member} must pay {usd(demand.amount)} {terms}"
        if demand.loss_allocation_cap is not None:
            text += f" Its Loss Allocation Cap is {usd(demand.loss_allocation_cap)}."
        if demand.credit_applied:
            left = demand.amount - demand.credit_applied
            text += f" A credit of {usd(demand.credit_applied)} has been applied, which leaves {usd(left)} to pay."
        if event.reason is not None:
            text += f" It follows a correction: {event.reason}."
        if demand.credit_applied < demand.amount:
            text += f" Quote {demand.number} with the payment."
        yield notices.LossAllocationNotice(
            number=demand.number,
            member=demand.member,
            division=event.division,
            event_period=event.event_period,
            tier=event.tier,
            round=event.round,
            first_in_round=event.first_in_round,
            amount=demand.amount,
            due_on=event.due_on,
            withdrawal_deadline=event.withdrawal_deadline,
            loss_allocation_cap=demand.loss_allocation_cap,
            events=event.events,
            credit_applied=demand.credit_applied,
            service=event.service,
            off_the_market=event.off_the_market,
            readmission=event.readmission,
            reason=event.reason,
            text=text,
        )


def _scope(
    event: events.DemandsIssued
    | events.WithdrawalSubmitted
    | events.WithdrawalVoided
    | events.WithdrawalDeadlineExtended,
) -> str:
    return f"{event.division} {event.service.replace('_', ' ')} services" if event.service else event.division


def _basis(house: HouseState, event: events.DemandsIssued) -> str:
    deadline = event.withdrawal_deadline
    if event.off_the_market:
        return "This is the loss on its Off-the-Market Transaction with the defaulter."
    if event.readmission:
        return "This is what its cap had spared it, which it takes over on its readmission."
    if deadline is None:
        return "This is its Tier Two share, by the losses on its trades with the defaulter."
    if event.first_in_round:
        days = house.rulebook.loss_allocation.withdrawal_days.value
        return (
            f"This notice opens round {event.round}. To be limited to its cap, a member must give notice "
            f"to withdraw within {days} Business Days, by {deadline}."
        )
    window = "is open to withdrawals until" if house.today <= deadline else "closed to withdrawals on"
    return f"This notice continues round {event.round}, which {window} {deadline}."


def unallocated(house: HouseState, event: events.LossUnallocated) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of the {event.division} Event Period from {event.event_period} is unallocated: "
        "no member is left who can be charged."
    )
    yield notices.UnallocatedNotice(**dict(event), text=text)


def passed_to_members(house: HouseState, event: events.ServiceLossPassedOn) -> Iterator[Notice]:
    text = (
        f"No {event.service.replace('_', ' ')} participant is left to charge. {usd(event.amount)} of {event.event} "
        "enters the general waterfall when the date next changes."
    )
    yield notices.ServiceLossPassedOnNotice(**dict(event), text=text)


def withdrew(house: HouseState, event: events.WithdrawalSubmitted) -> Iterator[Notice]:
    text = (
        f"{event.member} withdraws from {_scope(event)} on {event.effective_date}. From round {event.round} of the "
        f"Event Period from {event.event_period}, it pays at most {usd(event.loss_allocation_cap)} in all."
    )
    if event.received_on is not None:
        text += f" Its notice counts from {event.received_on}, when it was received."
    yield notices.WithdrawalRecordedNotice(**event.model_dump(exclude={"bound_through"}), text=text)


def withdrawal_voided(house: HouseState, event: events.WithdrawalVoided) -> Iterator[Notice]:
    text = (
        f"{event.member}'s withdrawal from {_scope(event)} is void ({event.reason}). "
        f"It shares {'all' if event.in_error else 'further'} losses as if it had not given notice."
    )
    yield notices.WithdrawalVoidedNotice(**dict(event), text=text)


def deadline_extended(house: HouseState, event: events.WithdrawalDeadlineExtended) -> Iterator[Notice]:
    text = (
        f"Round {event.round} of the {_scope(event)} Event Period from {event.event_period} "
        f"is now open to withdrawals until {event.withdrawal_deadline}."
    )
    yield notices.WithdrawalDeadlineNotice(**dict(event), text=text)


RULES = [
    told(events.DemandsIssued, demands_issued),
    told(events.LossUnallocated, unallocated),
    told(events.ServiceLossPassedOn, passed_to_members),
    told(events.WithdrawalSubmitted, withdrew),
    told(events.WithdrawalVoided, withdrawal_voided),
    told(events.WithdrawalDeadlineExtended, deadline_extended),
]
