"""Receipts, overdue payments, reversals and refunds."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import allocation as events
from backstop.contracts.events import credits
from backstop.contracts.notices import allocation as notices
from backstop.contracts.notices.credits import CreditRefundedNotice, EnforcementReversedNotice, PaymentReversedNotice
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
        serial=event.serial,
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


def _owed_again(event: credits.Reopening) -> str:
    again = f" {', '.join(event.reopened)} must be paid, as first noticed." if event.reopened else ""
    return f"{again} It now owes {event.division} {usd(event.outstanding)}."


def reversed_payment(house: HouseState, event: credits.PaymentReversed) -> Iterator[Notice]:
    text = f"The payment of {usd(event.amount)} from {event.member} is reversed ({event.reason}).{_owed_again(event)}"
    fields = event.model_dump(include={"member", "division", "amount", "outstanding", "reason", "reference", "credit"})
    yield PaymentReversedNotice(**fields, notices=event.reopened, text=text)


def reversed_closure(house: HouseState, event: credits.ClosureReversed) -> Iterator[Notice]:
    how = f"comes off the loss on {event.event}" if event.event else f"goes back to {event.member}'s deposit"
    text = f"{usd(event.amount)} {how} ({event.reason}).{_owed_again(event)}"
    fields = event.model_dump(include={"member", "division", "event", "amount", "outstanding", "reason"})
    yield EnforcementReversedNotice(**fields, notices=event.reopened, text=text)


def refunded(house: HouseState, event: credits.CreditRefunded) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} is refunded to {event.member}, whose {event.division} credit is now {usd(event.credit)}."
    )
    yield CreditRefundedNotice(**dict(event), text=text)


RULES = [
    told(credits.PaymentReversed, reversed_payment),
    told(credits.ClosureReversed, reversed_closure),
    told(credits.CreditRefunded, refunded),
    told(events.PaymentApplied, received),
    told(events.PaymentMissed, missed),
    told(events.DueDateExtended, due_date_extended),
]
