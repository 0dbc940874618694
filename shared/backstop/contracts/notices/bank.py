"""Notices to operations about the bank's receipts."""

from typing import Literal

from backstop.contracts.base import Notice
from backstop.contracts.events.bank import Closure
from backstop.contracts.fields import Money


class SuspenseOpenedNotice(Notice, type="suspense.opened", audience="operations"):
    """A receipt, or a return, could not be matched. It waits for suspense.assign or suspense.dismiss."""

    item: str
    direction: Literal["credit", "debit"]
    amount: Money
    reference: str | None
    payer: str | None
    reason: str


class SuspenseClearedNotice(Notice, type="suspense.cleared", audience="operations"):
    """All or part of an item has left suspense. A batch is `itemised` when the bank reports its wires one by one."""

    item: str
    how: Closure
    amount: Money
    remaining: Money
    member: str | None
    division: str | None
    reason: str | None


class AccountChangedNotice(Notice, type="bank_account.changed", audience="operations"):
    """An account was registered for a member, or removed."""

    member: str
    division: str
    account: str
    registered: bool
