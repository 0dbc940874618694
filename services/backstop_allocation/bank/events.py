"""Allocation's private record of wires. `wire` is a place in `Bank.wires`."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money
from backstop_allocation.bank.index import Paid
from backstop_allocation.bank.state import Kind


class WireRecorded(Event, type="allocation.wire_recorded"):
    kind: Kind
    amount: Money
    references: dict[str, str]
    value_date: date | None
    text: str
    payer: str
    statements: list[str]
    may_repeat: bool = False


class WireRecognised(Event, type="allocation.wire_recognised"):
    """Another statement has reported it, perhaps under more references."""

    wire: int
    references: dict[str, str]
    statements: list[str]


class WireAccountedFor(Event, type="allocation.wire_accounted_for"):
    """These payments are this wire's money."""

    wire: int
    payments: list[Paid]


class WireReturned(Event, type="allocation.wire_returned"):
    """A return has met its `original`, or payments that were keyed by hand."""

    wire: int
    original: int | None
    payments: list[Paid]
