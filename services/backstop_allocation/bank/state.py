"""What allocation knows of the bank."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from backstop.money import Cents
from backstop_allocation.bank.index import Paid, PaymentIndex

# A `reversal` is a credit that undoes one of the house's own debits.
Kind = Literal["receipt", "return", "reversal"]


@dataclass
class Wire:
    """One movement of money, however many of the bank's `statements` have reported it.

    `payments` are those that it was booked as, or that it returned. `held` is the part that is in suspense as
    `item`, and `itemised` the part of a batch that has since been reported wire by wire. One that
    `may_repeat` was held because a payment that stands could be the same money.
    """

    kind: Kind
    amount: Cents
    references: dict[str, str]
    value_date: date | None
    text: str
    payer: str
    statements: list[str]
    may_repeat: bool = False
    number: int = 0
    aliases: list[str] = field(default_factory=list)
    payments: list[Paid] = field(default_factory=list)
    returned: bool = False
    item: str | None = None
    held: Cents = 0
    held_since: date | None = None
    why_held: str = ""
    itemised: Cents = 0

    @property
    def reference(self) -> str | None:
        return next((value for kind, value in self.references.items() if kind != "batch"), None)


@dataclass
class Bank:
    """`holders` are the members and divisions registered for each account. A number is a place in `wires`."""

    wires: list[Wire] = field(default_factory=list)
    holders: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    items: dict[str, int] = field(default_factory=dict)
    wires_by_key: dict[str, list[int]] = field(default_factory=dict)
    # By the `place_of` each payment.
    accounted_for: dict[str, int] = field(default_factory=dict)
    returned_by: dict[str, int] = field(default_factory=dict)
    index: Annotated[PaymentIndex, Field(exclude=True)] = field(default_factory=PaymentIndex, compare=False, repr=False)

    def wires_under(self, key: str) -> list[Wire]:
        return [self.wires[number] for number in self.wires_by_key.get(key, ())]


def place_of(paid: Paid) -> str:
    return f"{paid.division} {paid.serial} {paid.member}"
