"""Money at the bank that is nobody's until operations say whose."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.bank import AssignSuspense, DismissSuspense
from backstop.contracts.events.bank import Closure, SuspenseCleared, SuspenseOpened
from backstop.money import Cents, usd
from backstop.service import Refusal
from backstop_allocation.bank.payments import book, standing, total
from backstop_allocation.bank.state import Wire
from backstop_allocation.state import State


def opened(state: State, wire: Wire, reason: str) -> SuspenseOpened:
    return SuspenseOpened(
        item=f"S-{len(state.bank.items) + 1:06}",
        wire=wire.number,
        direction="debit" if wire.kind == "return" else "credit",
        amount=wire.amount,
        reference=wire.reference,
        payer=wire.payer or None,
        reason=reason,
    )


def cleared(wire: Wire, how: Closure, amount: Cents, **details: str) -> SuspenseCleared:
    return SuspenseCleared(item=str(wire.item), how=how, amount=amount, remaining=wire.held - amount, **details)


def assign(state: State, command: AssignSuspense) -> Iterator[Event]:
    """What was dismissed, or assigned and then reversed, can be assigned again: the money is still there."""
    wire = _item(state, command.item)
    if wire.kind == "return":
        raise Refusal(f"{wire.item} is a return: send payment.reverse for the payment that it returns, and dismiss it")
    if wire.returned:
        raise Refusal(f"the bank has returned {wire.item}")
    left = wire.amount - wire.itemised - total(state, standing(state, wire.payments))
    if not left:
        raise Refusal(f"all of {wire.item} is booked: payment.reverse frees it to be assigned again")
    if (amount := command.amount or left) > left:
        raise Refusal(f"only {usd(left)} of {wire.item} is left to assign")
    yield from book(state, wire, command.member, command.division, amount, command.notice)
    assigned = cleared(wire, "assigned", amount, member=command.member, division=command.division)
    yield assigned.model_copy(update={"remaining": left - amount})


def dismiss(state: State, command: DismissSuspense) -> Iterator[Event]:
    if not (wire := _item(state, command.item)).held:
        raise Refusal(f"{wire.item} is no longer in suspense")
    yield cleared(wire, "dismissed", wire.held, reason=command.reason)


def _item(state: State, item: str) -> Wire:
    digits = item.upper().removeprefix("S").removeprefix("-")
    if (number := state.bank.items.get(f"S-{digits:0>6}")) is None:
        raise Refusal(f"there is no suspense item {item}: `backstop status` lists them")
    return state.bank.wires[number]
