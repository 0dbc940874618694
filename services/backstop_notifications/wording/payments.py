"""Receipts, overdue payments and recoveries."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import allocation as events
from backstop.contracts.notices import allocation as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def received(house: HouseState, event: events.PaymentApplied) -> Iterator[Notice]:
    text = f"Received {usd(event.amount)} from {event.member}. It now owes {event.division} {usd(event.outstanding)}."
    if event.credit:
        text += f" {usd(event.credit)} stands to its credit."
    yield notices.PaymentReceivedNotice(
        member=event.member,
        division=event.division,
        amount=event.amount,
        outstanding=event.outstanding,
        credit=event.credit,
        reference=event.reference,
        text=text,
    )


def missed(house: HouseState, event: events.PaymentMissed) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of {event.member}'s {event.division} notice {event.notice} was due on {event.due_on} "
        f"and is unpaid. {house.rulebook.corporation} may proceed against its Clearing Fund deposit."
    )
    yield notices.PaymentOverdueNotice(**event.model_dump(exclude={"overdue"}), text=text)


def due_date_extended(house: HouseState, event: events.DueDateExtended) -> Iterator[Notice]:
    yield notices.DueDateNotice(
        **dict(event), text=f"{event.member}'s notice {event.notice} is now due on {event.due_on}."
    )


def recovered(house: HouseState, event: events.RecoveryShared) -> Iterator[Notice]:
    for member, amount in [(None, event.corporation), *event.members.items()]:
        if amount:
            text = (
                f"{member or house.rulebook.corporation} is credited {usd(amount)} "
                f"of a {event.division} recovery on {event.event}."
            )
            yield notices.RecoveryCreditedNotice(
                member=member, division=event.division, amount=amount, event=event.event, text=text
            )


RULES = [
    told(events.PaymentApplied, received),
    told(events.PaymentMissed, missed),
    told(events.DueDateExtended, due_date_extended),
    told(events.RecoveryShared, recovered),
]
