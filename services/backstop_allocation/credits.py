"""Taking a charge off the notices that asked for it. Payments stand, and become the member's credit."""

from collections.abc import Iterator, Mapping
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import RefundCredit
from backstop.contracts.events.credits import Credit, CreditRefunded, CreditsIssued
from backstop.money import Cents, add_to, usd
from backstop.service import Refusal
from backstop.splits import in_turn
from backstop_allocation.accounts import Account, Basis, oldest_first
from backstop_allocation.state import State


def issue_credits(state: State, moved: Mapping[Basis, Mapping[str, Cents]], reason: str) -> Iterator[Event]:
    """One notice for each member and Event Period."""
    less: dict[tuple[str, date, str | None], dict[str, dict[Basis, Cents]]] = {}
    for basis, amounts in moved.items():
        for member, amount in amounts.items():
            if amount < 0:
                book = less.setdefault((basis.division, basis.event_period, basis.service), {})
                book.setdefault(member, {})[basis] = -amount
    for (division, period, service), members in less.items():
        credits = [_credit(member, state.accounts[division][member], members[member]) for member in sorted(members)]
        yield CreditsIssued(division=division, event_period=period, service=service, reason=reason, credits=credits)


def _credit(member: str, account: Account, amounts: Mapping[Basis, Cents]) -> Credit:
    """Latest notice first: what is unpaid, then what was moved to its default or taken from its deposit, then paid."""
    ways: dict[str, dict[str, Cents]] = {"unpaid": {}, "moved": {}, "deposit": {}, "paid": {}}
    notices: dict[str, Cents] = {}
    for basis, amount in amounts.items():
        bills = [(number, bill) for number, bill in reversed(account.bills.items()) if bill.basis == basis]
        met = [
            *((("unpaid", number), account.unpaid.get(number, 0)) for number, _ in bills),
            *((("moved", number), bill.moved) for number, bill in bills),
            *((("deposit", number), bill.from_deposit) for number, bill in bills),
            *((("paid", number), account.paid_on(number)) for number, _ in bills),
        ]
        for (way, number), part in in_turn(amount, met).items():
            ways[way][number] = part
            add_to(notices, {number: part})
    unpaid = {number: owed - ways["unpaid"].get(number, 0) for number, owed in account.unpaid.items()}
    credit = account.credit + sum(ways["paid"].values())
    applied = in_turn(credit, unpaid.items())
    left = {number: owed - applied.get(number, 0) for number, owed in unpaid.items()}
    return Credit(
        member=member,
        notices={number: notices[number] for number in sorted(notices, key=oldest_first)},
        cancelled=ways["unpaid"],
        restored=ways["deposit"],
        unmoved=ways["moved"],
        applied=applied,
        outstanding=sum(left.values()),
        overdue=sum(owed for number, owed in left.items() if account.bills[number].overdue),
        credit=credit - sum(applied.values()),
    )


def refund(state: State, command: RefundCredit) -> Iterator[Event]:
    credit = state.account(command.member, command.division).credit
    if command.amount > credit:
        raise Refusal(
            f"{command.member} has a credit of {usd(credit)} in {command.division}, less than {usd(command.amount)}"
        )
    yield CreditRefunded(**dict(command), credit=credit - command.amount)
