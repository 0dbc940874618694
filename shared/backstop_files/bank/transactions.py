"""A bank's file as its transactions, whatever its format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

Direction = Literal["credit", "debit"]

_NO_REFERENCE = re.compile(r"not ?provided|no(?:n|t)?ref|none|null|n/?a|unknown|[-0 /.]*", re.IGNORECASE).fullmatch
# A Fedwire message's own number: its date, its sender and a count. Banks pass it on in any field.
IMAD = re.compile(r"\b20[0-9]{2}[01][0-9][0-3][0-9](?=[0-9]{0,7}[A-Z])[A-Z0-9]{8}[0-9]{6}\b")


class Transaction(NamedTuple):
    """`references` go by their names in the contract `References`, the surest first.

    `payers` are the sender's account and BIC, and then its bank's. `parts` is how many payments it stands for.
    """

    line: int
    statement: int
    amount: Decimal
    currency: str
    direction: Direction
    booked: bool
    reversal: bool
    day: date | None
    references: dict[str, str]
    text: str
    payer: str = ""
    payers: tuple[str, ...] = ()
    payees: tuple[str, ...] = ()
    parts: int = 1

    @property
    def reference(self) -> str | None:
        return next(iter(self.references.values()), None)

    def listed(self) -> dict[str, str | bool | None]:
        return {
            "amount": in_places(self.amount),
            "currency": self.currency,
            "direction": self.direction,
            "status": "booked" if self.booked else "pending",
            "reversal": self.reversal,
            "reference": self.reference,
            "text": self.text,
        }

    @property
    def signed(self) -> Decimal:
        return self.amount if self.direction == "credit" else -self.amount


class Malformed(ValueError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


@dataclass
class BankFile:
    """What the file says of itself and its transactions do not bear out is in one of three lists.

    `wrong` totals show that a figure is wrong. Those of an `extract` are for more or fewer entries than the file
    holds, so they say nothing of the ones that it does. `remarks` are differences that the format allows.
    """

    transactions: list[Transaction] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)
    extract: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def add(self, transaction: Transaction) -> None:
        if transaction.currency == "USD" and transaction.amount * 100 % 1:
            raise Malformed(transaction.line, f"{transaction.amount} has a fraction of a cent")
        if transaction.amount:
            self.transactions.append(transaction)


def in_places(amount: Decimal) -> str:
    """To two decimal places, or to more if its currency has them."""
    return f"{amount.normalize():f}" if amount * 100 % 1 else f"{amount:.2f}"


def usable(references: Iterable[tuple[str, str | None]]) -> dict[str, str]:
    """The first of each kind that is more than a placeholder."""
    found: dict[str, str] = {}
    for kind, value in references:
        if value and kind not in found and not _NO_REFERENCE(value):
            found[kind] = value
    return found


def sentence(parts: Iterable[str]) -> str:
    return " ".join(" ".join(parts).split())


def differs(line: int, what: str, stated: Decimal | int, found: Decimal | int) -> list[str]:
    return [] if stated == found else [f"line {line}: {what} is given as {stated:,}, and comes to {found:,}"]
