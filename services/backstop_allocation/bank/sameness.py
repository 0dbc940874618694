"""Whether a wire is one that is already on record. Where that is neither sure nor ruled out, it is a doubt.

Of two reports of the same amount:

- With different UETRs or Fedwire ids, they are two wires.
- Sharing a UETR, a Fedwire id, or a reference that the bank or the clearing system gave, they are one. It is a doubt if
  the amounts differ, one statement lists both, or a bank's reference comes again after more than five days.
- In one statement, or with different references from the bank, they are two. It is a doubt if two statements give the
  same payer's reference on the same day.
- Sharing only the payer's reference, they are one on the same day, and otherwise a doubt.
- With no references that can be compared, and the same member and day, it is a doubt. If neither has any reference and
  their text is the same, they are one.
"""

from collections.abc import Iterator
from typing import NamedTuple

from backstop.money import usd
from backstop.references import is_notice, key_of
from backstop_allocation.bank import keys
from backstop_allocation.bank.index import Paid, payment_key
from backstop_allocation.bank.payers import Payer
from backstop_allocation.bank.payments import amount_of, keyed_by_hand, standing, total
from backstop_allocation.bank.state import Wire, place_of
from backstop_allocation.state import State

# A value date and a booking date may be a long weekend apart. Past that, a bank may be using a reference again.
_DAYS_APART = 5


class Doubt(NamedTuple):
    why: str
    may_repeat: bool = True


def same_wire(state: State, new: Wire, payer: Payer | None = None) -> Wire | Doubt | None:
    """The surest evidence is weighed first."""
    doubt = None
    for found in (
        _by_sure_reference(state, new),
        _by_other_reference(state, new, payer),
        _by_likeness(state, new, payer),
    ):
        for wire in found:
            if isinstance(wire, Wire):
                return wire
            doubt = doubt or wire
        if doubt:
            break
    return doubt


def _by_sure_reference(state: State, new: Wire) -> Iterator[Wire | Doubt]:
    for key in keys.of_any_amount(new.kind, keys.sure_keys(new.references)):
        for wire in state.bank.wires_under(key):
            if _are_told_apart(wire, new):
                continue
            if wire.amount != new.amount:
                yield Doubt(f"{describe(wire)} has its reference, and is for {usd(wire.amount)}")
            elif _share_a_statement(wire, new):
                yield Doubt(f"the statement lists it twice, the first time as {describe(wire)}")
            elif _days_apart(wire, new) > _DAYS_APART and not (_agree(wire, new, "uetr") or _agree(wire, new, "imad")):
                yield Doubt(f"{describe(wire)} has its reference, and is of {wire.value_date}")
            else:
                yield wire


def _by_other_reference(state: State, new: Wire, payer: Payer | None) -> Iterator[Wire | Doubt]:
    for key in keys.own_keys(new.references):
        for wire in _from_other_statements(state, new, *keys.of_this_amount(new.kind, new, [key])):
            if _are_told_apart(wire, new) or _differ(wire, new, "end_to_end") or _is_anothers(wire.payments, payer):
                continue
            if not any(_differ(wire, new, kind) for kind in keys.SURE):
                yield Doubt(f"it may be {describe(wire)}, of {wire.value_date}") if _days_apart(wire, new) else wire
            elif not _days_apart(wire, new) and not is_notice(key):
                yield Doubt(f"it may be {describe(wire)}, which has the same amount, day and payer's reference")
    for key in keys.of_any_amount(new.kind, keys.quoted_keys(new)):
        for wire in state.bank.wires_under(key):
            if wire.amount == new.amount and not (_share_a_statement(wire, new) or _is_distinct(wire, new)):
                yield Doubt(f"it quotes {describe(wire)}, which was returned") if wire.returned else wire


def _by_likeness(state: State, new: Wire, payer: Payer | None) -> Iterator[Wire | Doubt]:
    """Two formats may have no reference in common, and some banks give none."""
    for wire in _from_other_statements(state, new, keys.of_day(new)):
        if not wire.references and not new.references and (wire.text, wire.payer) == (new.text, new.payer):
            yield wire
        elif payer and wire.payments and not _is_anothers(wire.payments, payer) and not _is_distinct(wire, new):
            yield Doubt(f"it may be {describe(wire)}, which has the same member, amount and day")


def _from_other_statements(state: State, new: Wire, key: str) -> Iterator[Wire]:
    for number in state.bank.wires_by_key.get(key, ()):
        wire = state.bank.wires[number]
        # Wires are filed in order, so from here on a long statement would only be compared with itself.
        if new.statements and wire.statements[:1] == new.statements:
            return
        if not _share_a_statement(wire, new):
            yield wire


def keyed_payments(state: State, new: Wire, payer: Payer | None) -> list[Paid] | Doubt:
    """The payments that came by a spreadsheet or a command, and are this wire."""
    own, doubt = [key_of(value) for kind, value in new.references.items() if kind != "batch"], None
    sure = keys.sure_keys(new.references)
    named = [*own, *keys.quoted_keys(new), *([payer.notice] if payer and payer.notice else [])]
    bare = payment_key(payer.member, payer.division, new.amount, None) if payer else ""
    keyed = keyed_by_hand(state, [*named, bare])
    for key in filter(keyed.get, named):
        found = [paid for paid in keyed[key] if key in sure or not _is_anothers([paid], payer)]
        found = standing(state, found) or found
        alone = [paid for paid in found if amount_of(state, paid) == new.amount][:1]
        if alone or (found and total(state, found) == new.amount):
            same = alone or found
            if is_notice(key):
                doubt = doubt or Doubt(f"it may be the payment that {same[0].member} made under the reference {key}")
            elif standing(state, same) or place_of(same[0]) in state.bank.returned_by:
                return same
            else:
                doubt = doubt or Doubt(f"it was booked to {same[0].member} as {key}, and reversed", may_repeat=False)
        elif standing(state, found) and key in keys.own_keys(new.references) and not is_notice(key):
            doubt = doubt or Doubt(f"{usd(total(state, found))} is booked to {found[0].member} as {key}")
    if payer and standing(state, keyed[bare]):
        doubt = doubt or Doubt(f"it may be the same as a payment from {payer.member} that has no reference")
    return doubt or []


def describe(wire: Wire) -> str:
    name = f"the wire {wire.reference}" if wire.reference else "a wire with no reference"
    return f"suspense item {wire.item}" if wire.item and not wire.payments else name


def _is_anothers(payments: list[Paid], payer: Payer | None) -> bool:
    return payer is not None and bool(payments) and all(paid.member != payer.member for paid in payments)


def _share_a_statement(wire: Wire, new: Wire) -> bool:
    return any(statement in wire.statements for statement in new.statements)


def _are_told_apart(wire: Wire, new: Wire) -> bool:
    return _differ(wire, new, "uetr") or (_differ(wire, new, "imad") and not _agree(wire, new, "uetr"))


def _is_distinct(wire: Wire, new: Wire) -> bool:
    return any(_differ(wire, new, kind) for kind in (*keys.SURE, "end_to_end"))


def _agree(wire: Wire, new: Wire, kind: str) -> bool:
    return kind in wire.references and kind in new.references and not _differ(wire, new, kind)


def _differ(wire: Wire, new: Wire, kind: str) -> bool:
    one, other = wire.references.get(kind), new.references.get(kind)
    return one is not None and other is not None and key_of(one) != key_of(other)


def _days_apart(wire: Wire, new: Wire) -> int:
    return abs((wire.value_date - new.value_date).days) if wire.value_date and new.value_date else 0
