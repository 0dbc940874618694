"""What others may ask about the bank, through allocation's `queries`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from backstop.contracts.commands.bank import ReturnPayment
from backstop.money import Cents
from backstop.references import key_of
from backstop_allocation.bank import keys
from backstop_allocation.bank.index import Paid
from backstop_allocation.bank.payers import holders_of
from backstop_allocation.bank.payments import standing
from backstop_allocation.bank.recording import reported
from backstop_allocation.bank.returns import Original, original_of
from backstop_allocation.bank.state import Wire, place_of
from backstop_allocation.state import State


class Held(NamedTuple):
    item: str
    since: date | None
    direction: str
    amount: Cents
    reference: str | None
    payer: str
    text: str
    reason: str


@dataclass(eq=False)
class OnRecord:
    """A payment, or else the receipt in suspense as `item`. Its wire gives it more `keys`, and `quotes` others."""

    amount: Cents
    reference: str | None
    paid: Paid | None = None
    item: str | None = None
    reversed: bool = False
    returned: bool = False
    from_bank: bool = False
    keys: set[str] = field(default_factory=set)
    quotes: set[str] = field(default_factory=set)


def in_suspense(state: State) -> Iterator[Held]:
    for item, number in state.bank.items.items():
        if (wire := state.bank.wires[number]).held:
            direction = "debit" if wire.kind == "return" else "credit"
            yield Held(
                item, wire.held_since, direction, wire.held, wire.reference, wire.payer, wire.text, wire.why_held
            )


def bank_accounts(state: State) -> list[tuple[str, str, str]]:
    """Each member, division and account."""
    return sorted((*holder, account) for account, holders in state.bank.holders.items() for holder in holders)


def is_members_account(state: State, account: str) -> bool:
    return bool(holders_of(state, account))


def would_reverse(state: State, command: ReturnPayment) -> set[str]:
    """The members whose standing payments a debit quotes, if it is for their amount."""
    original = original_of(state, reported(command, "return"))
    return {paid.member for paid in standing(state, original.payments)} if isinstance(original, Original) else set()


def money_on_record(state: State) -> Iterator[OnRecord]:
    receipts = [wire for wire in state.bank.wires if wire.kind == "receipt"]
    wires = {paid: wire for wire in receipts for paid in wire.payments}
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            for payment in account.payments():
                paid, undone = Paid(member, division, payment.serial), payment.serial in account.reversed
                returned = place_of(paid) in state.bank.returned_by
                found = OnRecord(payment.amount, payment.reference, paid, None, undone, returned)
                yield _known_as(found, wires.get(paid))
    for wire in receipts:
        if wire.held or (wire.returned and not wire.payments):
            gone = wire.returned
            yield _known_as(OnRecord(wire.held or wire.amount, wire.reference, None, wire.item, gone, gone), wire)


def _known_as(found: OnRecord, wire: Wire | None) -> OnRecord:
    found.keys = {key_of(found.reference)} if found.reference else set()
    if wire:
        named = [*(value for kind, value in wire.references.items() if kind != "batch"), *wire.aliases]
        found.from_bank, found.quotes = True, {*keys.quoted_keys(wire), *map(key_of, named)}
        found.keys.update(keys.own_keys(wire.references), map(key_of, wire.aliases))
    return found
