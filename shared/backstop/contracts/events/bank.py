"""What allocation publishes about suspense items and members' bank accounts."""

from typing import Literal

from backstop.contracts.base import Event
from backstop.contracts.fields import Money
from backstop.topology import ALLOCATION

Closure = Literal["assigned", "dismissed", "returned", "itemised"]


class SuspenseOpened(Event, type="suspense.opened", publisher=ALLOCATION):
    """`wire` is its place among the wires on record."""

    item: str
    wire: int
    direction: Literal["credit", "debit"]
    amount: Money
    reference: str | None
    payer: str | None
    reason: str


class SuspenseCleared(Event, type="suspense.cleared", publisher=ALLOCATION):
    item: str
    how: Closure
    amount: Money
    remaining: Money
    member: str | None = None
    division: str | None = None
    reason: str | None = None


class AccountChanged(Event, type="bank_account.changed", publisher=ALLOCATION):
    member: str
    division: str
    account: str
    registered: bool
