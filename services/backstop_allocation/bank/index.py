"""The members' payments, found by serial or by reference without a search."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from backstop.money import Cents
from backstop.references import key_of
from backstop_allocation.accounts import Account


class Paid(NamedTuple):
    """A payment on record. `serial` is its place among the member's payments in the division, from 1."""

    member: str
    division: str
    serial: int


class Figures(NamedTuple):
    amount: Cents
    reference: str | None


@dataclass
class PaymentIndex:
    """It only repeats what the accounts hold. It is filled when a wire needs it, and is no part of a snapshot."""

    figures: dict[Paid, Figures] = field(default_factory=dict)
    by_key: dict[str, list[Paid]] = field(default_factory=dict)
    counts: dict[str, dict[str, int]] = field(default_factory=dict)

    def catch_up(self, divisions: Mapping[str, Mapping[str, Account]]) -> None:
        for division, accounts in divisions.items():
            counts = self.counts.setdefault(division, {})
            for member in [name for name, account in accounts.items() if account.payments_made != counts.get(name, 0)]:
                for payment in accounts[member].payments():
                    self.add(Paid(member, division, payment.serial), payment.amount, payment.reference)

    def add(self, paid: Paid, amount: Cents, reference: str | None) -> None:
        counts = self.counts.setdefault(paid.division, {})
        if paid.serial == counts.get(paid.member, 0) + 1:
            counts[paid.member], self.figures[paid] = paid.serial, Figures(amount, reference)
            self.by_key.setdefault(payment_key(paid.member, paid.division, amount, reference), []).append(paid)


def payment_key(member: str, division: str, amount: Cents, reference: str | None) -> str:
    return key_of(reference) if reference else f"{member} {division} {amount}"
