"""Turning charges into numbered demands for payment."""

from collections.abc import Iterator, Mapping
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import Demand, DemandsIssued
from backstop.money import Cents
from backstop_allocation.accounts import Basis
from backstop_allocation.state import State


def due_on(state: State, issued_on: date) -> date:
    """Payment is due two Business Days after a notice (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return state.calendar.payment_day(issued_on, state.rulebook.loss_allocation.payment_days.value)


def issue_demands(
    state: State,
    basis: Basis,
    events: list[str],
    amounts: Mapping[str, Cents],
    first_in_round: bool,
    reason: str | None,
) -> Iterator[Event]:
    """One notice for each member. Those that belong to no round have no cap."""
    terms = {"division": basis.division, "event_period": basis.event_period, "service": basis.service, "reason": reason}
    terms["due_on"] = due_on(state, state.today)
    if basis.round is not None:
        book = state.book(basis.division, basis.event_period, basis.service)
        caps = {member: book.roster[member].loss_allocation_cap for member in amounts}
        round = {"round": basis.round, "withdrawal_deadline": book.rounds[basis.round - 1].withdrawal_deadline}
        yield _issued(
            state, terms | round | {"events": events, "tier": 1, "first_in_round": first_in_round}, amounts, caps
        )
    elif basis.is_readmission:
        book = state.book(basis.division, basis.event_period)
        events = list(dict.fromkeys(loss.event for loss in book.losses))
        yield _issued(state, terms | {"events": events, "tier": 1, "readmission": True}, amounts, {})
    elif basis.off_the_market:
        accounts = state.accounts[basis.division]
        for tier in sorted({accounts[member].tier for member in amounts}):
            own = {member: amount for member, amount in amounts.items() if accounts[member].tier == tier}
            yield _issued(state, terms | {"events": [basis.event], "tier": tier, "off_the_market": True}, own, {})
    else:
        yield _issued(state, terms | {"events": [basis.event], "tier": 2}, amounts, {})


def _issued(
    state: State, terms: Mapping[str, object], amounts: Mapping[str, Cents], caps: Mapping[str, Cents]
) -> DemandsIssued:
    """Allocation numbers these notices itself, because a payment may name one."""
    demands, accounts = [], state.accounts[str(terms["division"])]
    for serial, (member, amount) in enumerate(sorted(amounts.items()), state.demands_issued + 1):
        credit_applied = min(accounts[member].credit, amount)
        demands.append(
            Demand(
                number=f"LA-{serial:06}",
                member=member,
                amount=amount,
                credit_applied=credit_applied,
                outstanding=accounts[member].outstanding + amount - credit_applied,
                loss_allocation_cap=caps.get(member),
            )
        )
    return DemandsIssued.model_validate({**terms, "demands": demands})
