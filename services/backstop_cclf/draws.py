"""Who finances which delivery (GSD Rule 22A §2a(b)(i)(D)-(F)). Deliveries are always taken in the order given."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from backstop.contracts.fields import Money
from backstop.money import Cents


class Delivery(NamedTuple):
    """Securities that a Direct Affected Member was to deliver for the defaulter, and the cash it is owed."""

    member: str
    security: str
    security_class: str
    amount: Money


class Loan(NamedTuple):
    """A lender, and the part of a delivery that it finances."""

    lender: str
    delivery: Delivery


def total(deliveries: Iterable[Delivery]) -> Cents:
    return sum(delivery.amount for delivery in deliveries)


def after_paying(cash: Cents, deliveries: Sequence[Delivery]) -> list[Delivery]:
    """What other liquid resources leave to be financed."""
    left = []
    for delivery in deliveries:
        paid = min(cash, delivery.amount)
        cash -= paid
        left += _part(delivery, delivery.amount - paid)
    return left


def finance_own(deliveries: Sequence[Delivery], room: Mapping[str, Cents]) -> tuple[list[Loan], list[Delivery]]:
    """Each member's loans against its own deliveries, and the Remaining Financing Amount."""
    free, loans, remaining = dict(room), [], []
    for delivery in deliveries:
        if lent := min(free.get(delivery.member, 0), delivery.amount):
            free[delivery.member] -= lent
            loans.append(Loan(delivery.member, delivery._replace(amount=lent)))
        remaining += _part(delivery, delivery.amount - lent)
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
    lenders = deque(sorted((member for member in room if room[member]), key=lambda member: (-room[member], member)))
    for delivery in deliveries:
        needed = delivery.amount
        while needed and lenders:
            lent = min(free[lenders[0]], needed)
            loans.append(Loan(lenders[0], delivery._replace(amount=lent)))
            needed -= lent
            free[lenders[0]] -= lent
            if not free[lenders[0]]:
                lenders.popleft()
        short += _part(delivery, needed)
    return loans, short


def _part(delivery: Delivery, amount: Cents) -> list[Delivery]:
    return [delivery._replace(amount=amount)] if amount else []
