"""A return reverses the payment that it quotes, whichever of the two is reported first."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.bank import ReturnPayment
from backstop.money import usd
from backstop.references import key_of
from backstop.service import Refusal
from backstop_allocation.bank import keys, suspense
from backstop_allocation.bank.events import WireReturned
from backstop_allocation.bank.index import Paid
from backstop_allocation.bank.payments import amount_of, keyed_by_hand, standing, total, unbook
from backstop_allocation.bank.recording import recognised, record, reported
from backstop_allocation.bank.sameness import Doubt, describe, same_wire
from backstop_allocation.bank.state import Wire
from backstop_allocation.state import State


class Original(NamedTuple):
    """What a return takes back: a wire, payments that were keyed by hand, or both."""

    wire: Wire | None
    payments: list[Paid]


def take_back(state: State, command: ReturnPayment) -> Iterator[Event]:
    new = reported(command, "return")
    same = same_wire(state, new)
    if isinstance(same, Wire):
        yield recognised(same, new)
        yield from _meet(state, same)
        return
    original = original_of(state, new)
    wire = yield from record(state, new)
    # Whatever doubt there is of the return, a payment that has already gone back cannot go again.
    if isinstance(original, Original) and (same is None or not standing(state, original.payments)):
        yield from _undo(state, wire, original)
    elif isinstance(doubt := same or original, Doubt):
        yield suspense.opened(state, wire, doubt.why)


def original_of(state: State, back: Wire) -> Original | Doubt:
    quoted = [*keys.own_keys(back.references), *keys.quoted_keys(back)]
    wires = _wires(state, back, keys.of_any_amount("receipt", quoted))
    wires = wires or _wires(state, back, keys.of_this_amount("receipt", back, quoted))
    if len(wires) > 1:
        return Doubt(f"it could return {describe(wires[0])} or {describe(wires[1])}")
    wire = wires[0] if wires else None
    if wire and wire.amount != back.amount:
        return Doubt(f"it quotes {describe(wire)}, which was for {usd(wire.amount)}")
    if wire and (wire.returned or standing(state, wire.payments)):
        return Original(wire, wire.payments)
    # A wire that was booked to the wrong member may have been reversed, and keyed again by hand.
    quoted += keys.own_keys(wire.references) if wire else []
    keyed = [*dict.fromkeys(paid for found in keyed_by_hand(state, quoted).values() for paid in found)]
    keyed = standing(state, keyed) or keyed
    alike = [paid for paid in keyed if amount_of(state, paid) == back.amount]
    if len(standing(state, alike)) > 1:
        return Doubt(f"it could return any of {len(alike)} payments")
    if alike or (keyed and total(state, keyed) == back.amount):
        return Original(wire, alike or keyed)
    if wire and wire.held and wire.may_repeat:
        return Doubt(f"it returns {describe(wire)}, and {wire.why_held}")
    if wire and (wire.held or (wire.payments and not standing(state, keyed))):
        return Original(wire, wire.payments)
    if keyed:
        return Doubt(f"it quotes a payment from {keyed[0].member}, which was for {usd(total(state, keyed))}")
    return Doubt(f"it returns {describe(wire)}, which was dismissed" if wire else "it quotes no payment on record")


def _wires(state: State, back: Wire, wanted: Iterable[str]) -> list[Wire]:
    """Of those that it could return, the ones that it is likeliest to."""
    found = {wire.number: wire for key in wanted for wire in state.bank.wires_under(key) if _could_return(back, wire)}
    best = max(((wire.amount == back.amount, not wire.returned) for wire in found.values()), default=None)
    return [wire for wire in found.values() if (wire.amount == back.amount, not wire.returned) == best]


def _could_return(back: Wire, wire: Wire) -> bool:
    uetrs = [key_of(each.references["uetr"]) for each in (back, wire) if "uetr" in each.references]
    if len(uetrs) == 2 and uetrs[0] == uetrs[1]:
        return True
    is_later = bool(back.value_date and wire.value_date and wire.value_date > back.value_date)
    # A return that travels as a new wire has a UETR of its own, and must then name the old one's.
    named = {*keys.own_keys(back.references), *keys.quoted_keys(back)}
    return not named.isdisjoint(keys.sure_keys(wire.references)) or not (is_later or len(uetrs) == 2)


def _undo(state: State, back: Wire, original: Original) -> Iterator[Event]:
    reason = f"The bank returned it ({back.reference})" if back.reference else "The bank returned it"
    try:
        for paid in standing(state, original.payments):
            yield from unbook(state, paid, reason[:1000])
    except Refusal as refusal:
        # The money has gone, whatever the house may do about it.
        yield from () if back.held else [suspense.opened(state, back, str(refusal))]
        return
    for wire in filter(None, (original.wire, back)):
        if wire.held:
            yield suspense.cleared(wire, "returned", wire.held)
    number = original.wire.number if original.wire else None
    yield WireReturned(wire=back.number, original=number, payments=original.payments)


def _meet(state: State, back: Wire) -> Iterator[Event]:
    if back.held and isinstance(original := original_of(state, back), Original):
        yield from _undo(state, back, original)


def meet_waiting_returns(state: State, receipt: Wire) -> Iterator[Event]:
    for key in keys.of_this_amount("return", receipt, keys.own_keys(receipt.references)):
        for back in state.bank.wires_under(key):
            yield from _meet(state, back)


def meet_keyed_payment(state: State, command: RecordPayment) -> Iterator[Event]:
    if state.bank.items and command.reference:
        receipt = Wire("receipt", command.amount, {"other": command.reference}, None, "", "", [])
        yield from meet_waiting_returns(state, receipt)
