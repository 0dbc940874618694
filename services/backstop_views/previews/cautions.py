"""Commands that the rules accept, and that are more often slips than meant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from backstop.contracts.base import Command, Event
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.events.allocation import PaymentApplied
from backstop.contracts.events.membership import LossReported
from backstop.money import usd
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.sources.states import States
from backstop_views.tables.names import named

# These are tried first for their cautions alone. Whatever is final is tried anyway.
WORTH_TRYING = frozenset({RecordPayment.type})


def cautions(
    house: States, commands: Sequence[Command], events: Sequence[Event], names: Mapping[str, str]
) -> list[str]:
    """`house` is as the commands, which caused these events, left it."""
    payments = [event for event in events if isinstance(event, PaymentApplied)]
    reports = [event for event in events if isinstance(event, LossReported)]
    found = [
        *_references_seen(house.allocation, payments, names),
        *_overpayments(payments, names),
        *_no_collateral(house.membership, reports, names),
        *_idle_counterparties(house.membership, commands),
    ]
    return list(dict.fromkeys(found))


def _references_seen(
    state: allocation.State, payments: Sequence[PaymentApplied], names: Mapping[str, str]
) -> Iterator[str]:
    """Any member's counts, since a wire that is booked twice is often booked to two."""
    references = {payment.reference for payment in payments} - {None}
    new = {(payment.member, payment.division, payment.serial): place for place, payment in enumerate(payments)}
    standing: dict[str | None, list[tuple[int, allocation.Receipt]]] = defaultdict(list)
    for receipt in allocation.receipts(state) if references else ():
        if receipt.reference in references and not receipt.reversed:
            standing[receipt.reference].append(
                (new.get((receipt.member, receipt.division, receipt.serial), -1), receipt)
            )
    for reference, receipts in standing.items():
        if len(receipts) > 1 and max(receipts)[0] >= 0:
            first = min(receipts)[1]
            yield (
                f"the reference {reference} has been seen before: {usd(first.amount)} from "
                f"{named(first.member, names)} in {first.division}, on {first.received_on}"
            )


def _overpayments(payments: Sequence[PaymentApplied], names: Mapping[str, str]) -> Iterator[str]:
    for payment in payments:
        if (owed := sum(payment.applied.values())) < payment.amount:
            yield (
                f"{usd(payment.amount)} is more than the {usd(owed)} that {named(payment.member, names)} owes in "
                f"{payment.division}: {usd(payment.amount - owed)} will stand as a credit"
            )


def _no_collateral(state: membership.State, reports: Sequence[LossReported], names: Mapping[str, str]) -> Iterator[str]:
    for report in reports:
        for loss in report.losses:
            if report.defaulter and not membership.has_collateral(state, report.defaulter, loss.division):
                yield (
                    f"{named(report.defaulter, names)} has no collateral on record in "
                    f"{loss.division}, so none meets its loss: deposit.add records it"
                )


def _idle_counterparties(state: membership.State, commands: Sequence[Command]) -> Iterator[str]:
    for command in commands:
        event = getattr(command, "event", "")
        if getattr(command, "counterparty_losses", None) and not membership.is_default(state, event):
            yield f"{event} is not a default, so its counterparty losses set no Tier Two part"
