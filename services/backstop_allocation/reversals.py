"""Reopening notices: when a payment was booked in error or returned, or enforcement was a mistake."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import ReversePayment
from backstop.contracts.events.credits import ClosureReversed, PaymentReversed
from backstop.contracts.events.restatements import EnforcementReversed
from backstop.contracts.notices.allocation import PaymentReceivedNotice
from backstop.money import Cents, add_to, parse_dollars, usd
from backstop.service import Feedback, Refusal, did_you_mean
from backstop.splits import in_turn
from backstop_allocation.accounts import Account, Payment, oldest_first
from backstop_allocation.payments import resume_deadlines
from backstop_allocation.state import State


def note_citation(state: State, feedback: Feedback) -> Iterator[Event]:
    """The receipt that the command to come names."""
    yield from feedback.events


def reverse_payment(state: State, command: ReversePayment) -> Iterator[Event]:
    account = state.account(command.member, command.division)
    payment = (_by_reference if command.receipt is None else _by_receipt)(state, account, command)
    yield from reverse(state, command.member, command.division, payment, command.reason, command.cited_notice())


def reverse(
    state: State, member: str, division: str, payment: Payment, reason: str, receipt: int | None = None
) -> Iterator[Event]:
    """What it paid is reopened. The rest comes from the member's credit, or from the notices that used that."""
    account = state.account(member, division)
    reopened = in_turn(payment.amount, ((n, min(part, account.paid_on(n))) for n, part in payment.applied.items()))
    rest = payment.amount - sum(reopened.values())
    paid = {notice: account.paid_on(notice) - reopened.get(notice, 0) for notice in reversed(account.bills)}
    if (refunded := rest - account.credit - sum(paid.values())) > 0:
        raise Refusal(
            f"{usd(refunded)} of that payment has been refunded to {member}: "
            "when it comes back, record it with payment.record, and then reverse this one"
        )
    used = [((notice, True), min(part, account.bills[notice].from_credit)) for notice, part in paid.items()]
    others = [((notice, False), paid[notice] - part) for (notice, _), part in used]
    for (notice, _), part in in_turn(rest - account.credit, used + others).items():
        add_to(reopened, {notice: part})
    yield PaymentReversed(
        member=member,
        division=division,
        amount=payment.amount,
        reason=reason,
        serial=payment.serial,
        reference=payment.reference,
        receipt=receipt,
        **_reopening(account, reopened, max(0, account.credit - rest)),
    )
    yield from resume_deadlines(state, division, member)


def reverse_closure(state: State, cause: EnforcementReversed) -> Iterator[Event]:
    """Latest first. Membership had the latest of what stands closed, so all of the amount finds a notice."""
    account = state.accounts[cause.division][cause.member]
    closed = ((n, bill.moved if cause.event else bill.from_deposit) for n, bill in reversed(account.bills.items()))
    undone = in_turn(cause.amount, closed)
    if sum(undone.values()) != cause.amount:
        raise ArithmeticError(f"{cause.member} has less closed than membership took it to have")
    yield ClosureReversed(**dict(cause), undone=undone, **_reopening(account, undone, account.credit))
    yield from resume_deadlines(state, cause.division, cause.member)


def _reopening(account: Account, reopened: Mapping[str, Cents], credit: Cents) -> dict[str, Any]:
    """Any credit that is left meets them at once, oldest first."""
    in_order = sorted(reopened, key=oldest_first)
    met = in_turn(credit, ((notice, reopened[notice]) for notice in in_order))
    owed = {notice: part for notice in in_order if (part := reopened[notice] - met.get(notice, 0))}
    return {
        "reopened": owed,
        "outstanding": account.outstanding + sum(owed.values()),
        "overdue": account.overdue + sum(part for notice, part in owed.items() if account.bills[notice].overdue),
        "credit": credit - sum(met.values()),
    }


def _by_reference(state: State, account: Account, command: ReversePayment) -> Payment:
    """Of a payment that was keyed twice, the later goes."""
    payments, reference = list(account.payments()), command.reference or ""
    named = [payment for payment in payments if payment.reference == reference]
    whose = f"{command.member} in {command.division} with the reference {reference}"
    if not named:
        known = (payment.reference for payment in payments[-1000:] if payment.reference)
        raise Refusal(
            f"there is no payment from {whose}{_elsewhere(state, reference) or did_you_mean(reference, known)}"
        )
    standing = [payment for payment in named if payment.serial not in account.reversed]
    if not standing:
        raise Refusal(f"the payment from {whose} has already been reversed")
    if len({payment.amount for payment in standing}) > 1:
        raise Refusal(f"there are {len(standing)} different payments from {whose}: name one by its receipt")
    return standing[-1]


def _elsewhere(state: State, reference: str) -> str:
    for division, accounts in sorted(state.accounts.items()):
        for member, account in sorted(accounts.items()):
            if any(p.reference == reference and p.serial not in account.reversed for p in account.payments()):
                return f": it is booked to {member} in {division}"
    return ""


def _by_receipt(state: State, account: Account, command: ReversePayment) -> Payment:
    sequence = command.cited_notice()
    notice = json.loads(state.cited.body) if sequence and state.cited and state.cited.body else None
    if notice is None or notice["type"] != PaymentReceivedNotice.type:
        raise Refusal(f"{command.receipt} is not the number of a payment's receipt, such as N-000042")
    told = notice["data"]
    if (told["member"], told["division"]) != (command.member, command.division):
        raise Refusal(f"{command.receipt} is the receipt of a payment from {told['member']} in {told['division']}")
    if command.reference not in (None, told["reference"]):
        raise Refusal(f"{command.receipt} is not for the payment with the reference {command.reference}")
    # A receipt of format 1 has no serial. Payments that are alike in all that it says cannot be told apart.
    standing = [
        payment
        for payment in account.payments()
        if (str(payment.received_on), payment.amount, payment.reference, told.get("serial") or payment.serial)
        == (told["issued_on"], parse_dollars(told["amount"]), told["reference"], payment.serial)
        and payment.serial not in account.reversed
    ]
    if not standing or sequence in account.reversed.values():
        raise Refusal(f"the payment of receipt {command.receipt} has already been reversed")
    return standing[-1]
