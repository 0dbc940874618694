"""Who finances which delivery (GSD Rule 22A §2a(b)(i)(D)-(F)). Deliveries are always taken in the order given."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.fields import Money
from backstop.money import Cents, round_half_up
from backstop.splits import in_turn


class Delivery(NamedTuple):
    """Securities that a Direct Affected Member was to deliver for the defaulter, and the cash it is owed."""

    member: str
    security: str
    security_class: str
    amount: Money
    face: Money | None = None


class Loan(NamedTuple):
    """A lender, and the part of a delivery that it finances."""

    lender: str
    delivery: Delivery


def total(deliveries: Iterable[Delivery]) -> Cents:
    return sum(delivery.amount for delivery in deliveries)


def total_face(deliveries: Iterable[Delivery]) -> Cents:
    return sum(delivery.face or 0 for delivery in deliveries)


def face_of(part: Cents, whole: Cents, face: Cents | None) -> Cents | None:
    """The face amount that goes with part of the cash."""
    return None if face is None else round_half_up(Fraction(face * part, whole))


def after_paying(cash: Cents, deliveries: Sequence[Delivery]) -> list[Delivery]:
    """What other liquid resources leave to be financed."""
    left = []
    for delivery in deliveries:
        paid = min(cash, delivery.amount)
        cash -= paid
        left += _cut(delivery, paid)[1]
    return left


def finance_own(deliveries: Sequence[Delivery], room: Mapping[str, Cents]) -> tuple[list[Loan], list[Delivery]]:
    """Each member's loans against its own deliveries, and the Remaining Financing Amount."""
    free, loans, remaining = dict(room), [], []
    for delivery in deliveries:
        lent, rest = _cut(delivery, min(free.get(delivery.member, 0), delivery.amount))
        if lent.amount:
            free[delivery.member] -= lent.amount
            loans.append(Loan(delivery.member, lent))
        remaining += rest
    return loans, remaining


def room_after(loans: Iterable[Loan], room: Mapping[str, Cents]) -> dict[str, Cents]:
    """Those who still have room."""
    free = dict(room)
    for loan in loans:
        free[loan.lender] -= loan.delivery.amount
    return {member: left for member, left in free.items() if left}


def finance_remaining(deliveries: Sequence[Delivery], room: Mapping[str, Cents]) -> tuple[list[Loan], list[Delivery]]:
    """Loans from whoever has most room, to its limit, then from the next; and the shortfall."""
    free, loans, short = dict(room), [], []
    lenders = deque(_most_room_first(room))
    for delivery in deliveries:
        rest = [delivery]
        while rest and lenders:
            lent, rest = _cut(rest[0], min(free[lenders[0]], rest[0].amount))
            loans.append(Loan(lenders[0], lent))
            free[lenders[0]] -= lent.amount
            if not free[lenders[0]]:
                lenders.popleft()
        short += rest
    return loans, short


def lent_in_turn(amount: Cents, room: Mapping[str, Cents]) -> dict[str, Cents]:
    """What each lends in all, when `finance_remaining` finances so much."""
    return in_turn(amount, ((member, room[member]) for member in _most_room_first(room)))


def _most_room_first(room: Mapping[str, Cents]) -> list[str]:
    return sorted((member for member in room if room[member]), key=lambda member: (-room[member], member))


def _cut(delivery: Delivery, amount: Cents) -> tuple[Delivery, list[Delivery]]:
    """So much of a delivery, and the rest if there is any. The rest takes the face that is left, so none is lost."""
    part = delivery._replace(amount=amount, face=face_of(amount, delivery.amount, delivery.face))
    face_left = None if delivery.face is None else delivery.face - (part.face or 0)
    rest = delivery._replace(amount=delivery.amount - amount, face=face_left)
    return part, [rest] if rest.amount else []
