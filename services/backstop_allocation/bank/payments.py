"""A wire's money as members' payments."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordPayment
from backstop.money import Cents
from backstop_allocation.bank.events import WireAccountedFor
from backstop_allocation.bank.index import Paid
from backstop_allocation.bank.state import Wire, place_of
from backstop_allocation.payments import record_payment
from backstop_allocation.reversals import reverse
from backstop_allocation.state import State


def keyed_by_hand(state: State, keys: Iterable[str]) -> dict[str, list[Paid]]:
    """The payments under each of these keys that no wire accounts for."""
    index, accounted = state.bank.index, state.bank.accounted_for
    index.catch_up(state.accounts)
    return {key: [paid for paid in index.by_key.get(key, ()) if place_of(paid) not in accounted] for key in keys}


def standing(state: State, payments: Iterable[Paid]) -> list[Paid]:
    return [paid for paid in payments if paid.serial not in state.accounts[paid.division][paid.member].reversed]


def amount_of(state: State, paid: Paid) -> Cents:
    if paid not in state.bank.index.figures:
        state.bank.index.catch_up(state.accounts)
    return state.bank.index.figures[paid].amount


def total(state: State, payments: Iterable[Paid]) -> Cents:
    return sum(amount_of(state, paid) for paid in payments)


def book(state: State, wire: Wire, member: str, division: str, amount: Cents, notice: str | None) -> Iterator[Event]:
    fields = {"member": member, "division": division, "amount": amount, "notice": notice, "reference": wire.reference}
    yield from record_payment(state, RecordPayment.model_validate(fields))
    paid = Paid(member, division, state.account(member, division).payments_made)
    state.bank.index.add(paid, amount, wire.reference)
    yield WireAccountedFor(wire=wire.number, payments=[paid])


def unbook(state: State, paid: Paid, reason: str) -> Iterator[Event]:
    payment = next(each for each in state.account(paid.member, paid.division).payments() if each.serial == paid.serial)
    return reverse(state, paid.member, paid.division, payment, reason)
