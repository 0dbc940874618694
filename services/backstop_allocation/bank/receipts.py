"""A credit at the bank: known already, booked to a member, or held in suspense."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.bank import ReceivePayment
from backstop.money import usd
from backstop.references import key_of
from backstop_allocation.bank import keys, suspense
from backstop_allocation.bank.events import WireAccountedFor
from backstop_allocation.bank.payers import Payer, payer_of
from backstop_allocation.bank.payments import book
from backstop_allocation.bank.recording import recognised, record, reported
from backstop_allocation.bank.returns import meet_waiting_returns
from backstop_allocation.bank.sameness import Doubt, keyed_payments, same_wire
from backstop_allocation.bank.state import Wire
from backstop_allocation.state import State


def receive(state: State, command: ReceivePayment) -> Iterator[Event]:
    new = reported(command, "reversal" if command.reversal else "receipt", command.payer)
    told = payer_of(state, command, new)
    payer = told if isinstance(told, Payer) else None
    same = same_wire(state, new, payer)
    if isinstance(same, Wire):
        yield recognised(same, new)
        yield from meet_waiting_returns(state, same)
        return
    parts, batch = sum(part.amount for part in _parts_of(state, new)), _batch_of(state, new)
    if parts == new.amount or (batch and batch.held < new.amount):
        return
    if parts:
        same = Doubt(f"{usd(parts)} of this batch is on record already, wire by wire")
    keyed = [] if command.reversal else keyed_payments(state, new, payer)
    doubt = same or (keyed if isinstance(keyed, Doubt) else None)
    if batch:
        yield suspense.cleared(batch, "itemised", new.amount)
    new.may_repeat = doubt is not None and doubt.may_repeat
    wire = yield from record(state, new)
    if doubt:
        yield suspense.opened(state, wire, doubt.why)
    elif isinstance(keyed, list) and keyed:
        yield WireAccountedFor(wire=wire.number, payments=keyed)
    elif payer:
        yield from book(state, wire, payer.member, payer.division, wire.amount, payer.notice)
    else:
        yield suspense.opened(state, wire, str(told))
    yield from meet_waiting_returns(state, wire)


def _parts_of(state: State, new: Wire) -> list[Wire]:
    """A statement may give as one entry what a report gave wire by wire."""
    return state.bank.wires_under(keys.of_batch(new, new.references["bank"])) if "bank" in new.references else []


def _batch_of(state: State, new: Wire) -> Wire | None:
    wanted = [key_of(new.references["batch"])] if "batch" in new.references else []
    wholes = (wire for key in keys.of_any_amount(new.kind, wanted) for wire in state.bank.wires_under(key))
    return next((wire for wire in wholes if wire.amount > new.amount), None)
