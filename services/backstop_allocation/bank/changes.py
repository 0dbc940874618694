"""How each event changes what allocation knows of the bank."""

from collections.abc import Iterable

from backstop.contracts.events.bank import AccountChanged, SuspenseCleared, SuspenseOpened
from backstop.service import Evolve
from backstop_allocation.bank.events import WireAccountedFor, WireRecognised, WireRecorded, WireReturned
from backstop_allocation.bank.keys import filed_under, of_day
from backstop_allocation.bank.state import Bank, Wire, place_of
from backstop_allocation.state import State

evolve = Evolve[State]()


@evolve
def _recorded(state: State, event: WireRecorded) -> None:
    wire = Wire(**event.model_dump(), number=len(state.bank.wires))
    state.bank.wires.append(wire)
    _file(state.bank, wire, [*filed_under(wire, wire.references), of_day(wire)])


@evolve
def _recognised(state: State, event: WireRecognised) -> None:
    wire = state.bank.wires[event.wire]
    filed = set(filed_under(wire, wire.references))
    _file(state.bank, wire, (key for key in filed_under(wire, event.references) if key not in filed))
    wire.statements += event.statements
    for kind, value in event.references.items():
        if wire.references.setdefault(kind, value) != value and value not in wire.aliases:
            wire.aliases.append(value)


def _file(bank: Bank, wire: Wire, keys: Iterable[str]) -> None:
    for key in dict.fromkeys(keys):
        bank.wires_by_key.setdefault(key, []).append(wire.number)


@evolve
def _accounted_for(state: State, event: WireAccountedFor) -> None:
    state.bank.wires[event.wire].payments += event.payments
    state.bank.accounted_for |= dict.fromkeys(map(place_of, event.payments), event.wire)


@evolve
def _returned(state: State, event: WireReturned) -> None:
    state.bank.wires[event.wire].payments += event.payments
    state.bank.wires[event.wire].returned = True
    state.bank.returned_by |= dict.fromkeys(map(place_of, event.payments), event.wire)
    if event.original is not None:
        state.bank.wires[event.original].returned = True


@evolve
def _suspense_opened(state: State, event: SuspenseOpened) -> None:
    wire = state.bank.wires[event.wire]
    wire.item, wire.held, wire.held_since, wire.why_held = event.item, event.amount, state.today, event.reason
    state.bank.items[event.item] = event.wire


@evolve
def _suspense_cleared(state: State, event: SuspenseCleared) -> None:
    wire = state.bank.wires[state.bank.items[event.item]]
    wire.held = event.remaining
    wire.itemised += event.amount if event.how == "itemised" else 0


@evolve
def _account_changed(state: State, event: AccountChanged) -> None:
    holders = state.bank.holders.setdefault(event.account, [])
    (holders.append if event.registered else holders.remove)((event.member, event.division))
