"""What one member has been asked for in one division, and has paid."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from backstop.money import Cents

_PAGE = 2048


class Basis(NamedTuple):
    """What a charge is for: a round, an event's Tier Two part or off-the-market losses, or a readmission."""

    division: str
    event_period: date
    service: str | None = None
    round: int | None = None
    event: str | None = None
    off_the_market: bool = False

    @property
    def is_readmission(self) -> bool:
        return self.round is None and self.event is None


@dataclass
class Bill:
    """A Loss Allocation Notice. `amount` is net of credits, and takes in what was met in the three other ways."""

    basis: Basis
    amount: Cents
    issued_on: date
    due_on: date
    from_credit: Cents = 0
    from_deposit: Cents = 0
    moved: Cents = 0
    overdue: bool = False


class Payment(NamedTuple):
    serial: int
    received_on: date
    amount: Cents
    reference: str | None
    applied: dict[str, Cents]


@dataclass
class Account:
    """`unpaid` is oldest first. `charged` is net of credits, and `paid` of reversals and refunds."""

    tier: int
    bills: dict[str, Bill] = field(default_factory=dict)
    unpaid: dict[str, Cents] = field(default_factory=dict)
    charged: Cents = 0
    credited: Cents = 0
    paid: Cents = 0
    taken_from_deposit: Cents = 0
    moved_to_default: Cents = 0
    credit: Cents = 0
    recovered: Cents = 0
    # Each payment is a line of JSON on one of these pages, so that a million of them load in a moment.
    pages: list[str] = field(default_factory=list)
    payments_made: int = 0
    # By serial, with the sequence of the receipt that named it, if one did.
    reversed: dict[int, int | None] = field(default_factory=dict)

    @property
    def outstanding(self) -> Cents:
        return sum(self.unpaid.values())

    @property
    def overdue(self) -> Cents:
        return sum(amount for notice, amount in self.unpaid.items() if self.bills[notice].overdue)

    def paid_on(self, notice: str) -> Cents:
        """In money, whether as a payment or from its credit."""
        bill = self.bills[notice]
        return bill.amount - self.unpaid.get(notice, 0) - bill.from_deposit - bill.moved

    def note_payment(self, day: date, amount: Cents, reference: str | None, applied: dict[str, Cents]) -> None:
        parts = ",".join([f'"{notice}":{part}' for notice, part in applied.items()])
        line = f"[{day.toordinal()},{amount},{'null' if reference is None else json.dumps(reference)},{{{parts}}}],"
        self.payments_made += 1
        if self.pages and len(self.pages[-1]) < _PAGE:
            self.pages[-1] += line
        else:
            self.pages.append(line)

    def payments(self) -> Iterator[Payment]:
        """Oldest first, with those that have been reversed."""
        for serial, (day, *rest) in enumerate(json.loads(f"[{''.join(self.pages)[:-1]}]"), 1):
            yield Payment(serial, date.fromordinal(day), *rest)


def oldest_first(notice: str) -> tuple[int, str]:
    return len(notice), notice
