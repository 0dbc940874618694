"""A bank's transactions as commands, each tried on a copy of the house."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from backstop.contracts.base import Event
from backstop.contracts.commands.bank import LONGEST_TEXT, ReceivePayment, ReturnPayment
from backstop.contracts.events.allocation import PaymentApplied
from backstop.contracts.events.bank import SuspenseCleared, SuspenseOpened
from backstop.contracts.events.credits import PaymentReversed
from backstop.failures import Failure, at_most
from backstop.progress import tracked
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_files.bank.transactions import Transaction
from backstop_files.checking import check_command
from backstop_files.scenarios.scenario import Step
from backstop_views.booking.tries import digest, step_for
from backstop_views.replica import Replica

Fate = Literal["booked", "already_known", "reversed", "in_suspense", "passed_over", "awaiting_approval"]

_KNOWN: Fate = "already_known"

# A bank that has no code for a return says so in words.
_SAYS_RETURNED = re.compile(
    r"\b(?:RTN|RETN|RETURNED|REVERSAL|(?:WIRE|FUNDS|PAYMENT) RETURN|RETURN OF)\b|^RETURN\b", re.I
)
_LONGEST_REFERENCE, _LONGEST_ACCOUNT, _MOST_ACCOUNTS = 1000, 64, 20


@dataclass
class Line:
    """A transaction, and what becomes of it. `step` is what there is to send for it."""

    transaction: Transaction
    fate: Fate = "passed_over"
    note: str = ""
    step: Step | None = None

    def tell(self, events: Iterable[Event]) -> None:
        """Take its fate from what allocation decided. A receipt stays booked though a waiting return then undoes it."""
        self.fate, self.note = _KNOWN, ""
        is_debit = self.transaction.direction == "debit"
        for event in events:
            if isinstance(event, PaymentApplied):
                self.fate, self.note = "booked", f"{event.member} in {event.division}"
            elif isinstance(event, SuspenseOpened):
                self.fate, self.note = "in_suspense", f"{event.item}: {event.reason}"
            elif isinstance(event, PaymentReversed) or (isinstance(event, SuspenseCleared) and event.how == "returned"):
                undone = f"{event.member} in {event.division}" if isinstance(event, PaymentReversed) else event.item
                if is_debit and self.fate != "reversed":
                    self.fate, self.note = "reversed", undone
                elif not is_debit and "returned" not in self.note:
                    self.note += "; the bank has returned it"


def plan(house: Replica, source: str, transactions: Sequence[Transaction]) -> list[Line]:
    """The lines, in the order in which to send them: credits first, since a return may be listed above its payment."""
    lines = sorted(map(Line, transactions), key=lambda line: line.transaction.direction == "debit")
    statements, errors, state = _statement_ids(transactions), [], house.states[ALLOCATION]
    places = defaultdict[int, int](int)
    for line in tracked(lines, "Checking against the house", len(lines)):
        each = line.transaction
        places[each.statement] += 1
        data, where = _data(each, statements[each.statement]), f"{source}: line {each.line}"
        if why := _why_passed_over(state, each, data):
            line.note = why
            continue
        type = ReceivePayment.type if each.direction == "credit" else ReturnPayment.type
        step = step_for(house, where, type, data, f"{statements[each.statement]}-{places[each.statement]}")
        if reason := _try(house, line, step):
            errors.append(f"{where}: {reason}")
    if errors:
        raise Failure(*at_most(errors), "nothing was loaded")
    return lines


def _try(house: Replica, line: Line, step: Step) -> str | None:
    """Nobody is asked to approve a return that would change nothing."""
    played = house.send(step.body)
    sent = played.outcome
    if sent.waiting:
        played = house.suppose_approved(sent.repeats or sent.number)
    line.tell(dated.event for dated in played.events(ALLOCATION))
    if not (sent.waiting and line.fate == _KNOWN) and (sent.waiting or not sent.repeats):
        line.step = step
    return played.outcome.reason


def _statement_ids(transactions: Sequence[Transaction]) -> dict[int, str]:
    """A statement is the same one however it was saved, and whatever else is in its file."""
    contents = defaultdict(list)
    for each in transactions:
        contents[each.statement].append(repr((each.amount.normalize(), each[3:])))
    return {number: digest(content) for number, content in contents.items()}


def _data(each: Transaction, statement: str) -> dict[str, Any]:
    data: dict[str, Any] = {
        "amount": f"{each.amount:.2f}",
        "references": {kind: value[:_LONGEST_REFERENCE] for kind, value in each.references.items()},
        "text": each.text[:LONGEST_TEXT],
        "value_date": each.day and str(each.day),
        "statement": statement,
    }
    if each.direction == "credit":
        accounts = [account for account in each.payers if len(account) <= _LONGEST_ACCOUNT and account.isprintable()]
        data |= {"payer": each.payer[:_LONGEST_REFERENCE], "accounts": accounts[:_MOST_ACCOUNTS]}
        data |= {"parts": each.parts > 1 and each.parts, "reversal": each.reversal}
    return {name: value for name, value in data.items() if value}


def _why_passed_over(state: allocation.State, each: Transaction, data: dict[str, Any]) -> str | None:
    if not each.booked:
        return "it is not booked yet"
    if each.currency != "USD":
        return f"it is in {each.currency}"
    if each.direction == "credit":
        is_outgoing = any(allocation.is_members_account(state, account) for account in each.payees)
        return "it is a payment to a member's account" if is_outgoing else None
    if each.reversal or _SAYS_RETURNED.search(each.text):
        return None
    debit = check_command(ReturnPayment, data)
    if isinstance(debit, ReturnPayment) and allocation.would_reverse(state, debit):
        return "it is a debit that quotes a payment, and is not marked as its return: if it is, send payment.reverse"
    return "it is a debit"
