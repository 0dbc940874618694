"""What members have been charged and have paid, in order, with a running balance."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import DemandsIssued, OverdueClosed, PaymentApplied, RecoveryShared
from backstop.contracts.events.credits import (
    ClosureReversed,
    CreditRefunded,
    CreditsIssued,
    InterestShared,
    PaymentReversed,
)
from backstop.money import Cents
from backstop.topology import ALLOCATION
from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.source import Source

_ENTERED = (
    DemandsIssued,
    PaymentApplied,
    OverdueClosed,
    CreditsIssued,
    PaymentReversed,
    ClosureReversed,
    CreditRefunded,
)


class Entry(NamedTuple):
    """A charge is positive. `balance` is the member's in the division, and is negative when it has overpaid."""

    date: date
    member: str
    division: str
    entry: str
    reference: str | None
    amount: Dollars
    balance: Dollars


class Recovery(NamedTuple):
    date: date
    member: str
    division: str
    event: str
    amount: Dollars


def ledger_sheet(source: Source, only: str | None = None) -> Sheet:
    balances: Counter[tuple[str, str]] = Counter()
    rows = []
    for _, day, event in source.events(ALLOCATION, [kind.type for kind in _ENTERED]):
        if only is not None and type(event) is PaymentApplied and event.member != only:
            continue  # Others' payments are most of a long history.
        assert isinstance(event, _ENTERED)
        for member, entry, reference, amount in _entries(event, only):
            if only in (None, member):
                balances[member, event.division] += amount
                balance = Dollars(balances[member, event.division])
                rows.append(Entry(day, member, event.division, entry, reference, Dollars(amount), balance))
    return Sheet("Ledger", ["Date", "Member", "Division", "Entry", "Reference", "Amount", "Balance"], rows, wrap=40)


def recoveries_sheet(source: Source, only: str | None = None) -> Sheet:
    rows = [
        Recovery(day, member, event.division, event.event, Dollars(amount))
        for _, day, event in source.events(ALLOCATION, [RecoveryShared.type])
        if isinstance(event, RecoveryShared)
        for member, amount in event.members.items()
        if only in (None, member)
    ]
    rows += [
        Recovery(day, member, event.division, "Interest on a readmission", Dollars(amount))
        for _, day, event in source.events(ALLOCATION, [InterestShared.type])
        if isinstance(event, InterestShared)
        for member, amount in event.members.items()
        if only in (None, member)
    ]
    rows.sort(key=lambda row: row.date)
    note = "A recovery is not set against what is owed."
    return Sheet("Recoveries credited", ["Date", "Member", "Division", "Event", "Amount"], rows, note)


def basis(issued: DemandsIssued) -> str:
    if issued.readmission:
        return "Taken over on readmission"
    if issued.round is None:
        return "Off-the-market loss" if issued.off_the_market else "Tier Two share"
    return f"Round {issued.round}" + (f" ({issued.service})" if issued.service else "")


def _entries(event: Event, only: str | None) -> Iterator[tuple[str, str, str | None, Cents]]:
    if isinstance(event, DemandsIssued):
        entry = f"{basis(event)} of {', '.join(event.events)}"
        yield from ((d.member, entry, d.number, d.amount) for d in event.demands if only is None or d.member == only)
    elif isinstance(event, PaymentApplied):
        entry = "Payment" + (f" on {', '.join(event.applied)}" if event.applied else "")
        yield event.member, entry, event.reference, -event.amount
    elif isinstance(event, OverdueClosed):
        entry = "Taken from its deposit" if event.event is None else f"Moved to {event.event}"
        yield event.member, entry, ", ".join(event.applied), -sum(event.applied.values())
    elif isinstance(event, CreditsIssued):
        for credit in event.credits:
            yield credit.member, f"Credit: {event.reason}", ", ".join(credit.notices), -credit.amount
            for entry, undone in ("Back to its deposit", credit.restored), ("Taken off its default", credit.unmoved):
                if undone:
                    yield credit.member, entry, ", ".join(undone), sum(undone.values())
    elif isinstance(event, PaymentReversed):
        yield event.member, f"Payment reversed: {event.reason}", event.reference, event.amount
    elif isinstance(event, ClosureReversed):
        entry = "Back to its deposit" if event.event is None else f"Taken off {event.event}"
        yield event.member, f"{entry}: {event.reason}", ", ".join(event.undone), event.amount
    elif isinstance(event, CreditRefunded):
        yield event.member, "Credit refunded", None, event.amount
