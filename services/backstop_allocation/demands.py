"""Turning charges into numbered demands for payment."""

from collections.abc import Mapping
from datetime import date

from backstop.contracts.events.allocation import Demand, DemandsIssued
from backstop.money import Cents
from backstop_allocation.state import Book, State


def due_on(state: State, issued_on: date) -> date:
    """Payment is due two Business Days after a notice (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return state.calendar.payment_day(issued_on, state.rulebook.loss_allocation.payment_days.value)


def issue_in_round(
    state: State, book: Book, events: list[str], amounts: Mapping[str, Cents], first_in_round: bool
) -> DemandsIssued:
    caps = {member: book.roster[member].loss_allocation_cap for member in amounts}
    return DemandsIssued(
        division=book.division,
        event_period=book.event_period,
        events=events,
        tier=1,
        service=book.service,
        round=book.rounds[-1].number,
        first_in_round=first_in_round,
        withdrawal_deadline=book.rounds[-1].withdrawal_deadline,
        due_on=due_on(state, state.today),
        demands=_demands(state, book.division, amounts, caps),
    )


def issue_directly(
    state: State, division: str, event: str, tier: int, amounts: Mapping[str, Cents], off_the_market: bool = False
) -> DemandsIssued:
    """Demands that belong to no round, and have no cap."""
    return DemandsIssued(
        division=division,
        event_period=state.waterfalls[division][event].event_period,
        events=[event],
        tier=tier,
        off_the_market=off_the_market,
        due_on=due_on(state, state.today),
        demands=_demands(state, division, amounts, {}),
    )


def _demands(state: State, division: str, amounts: Mapping[str, Cents], caps: Mapping[str, Cents]) -> list[Demand]:
    """Allocation numbers these notices itself, because a payment may name one."""
    demands = []
    for serial, (member, amount) in enumerate(sorted(amounts.items()), state.demands_issued + 1):
        account = state.accounts[division][member]
        credit_applied = min(account.credit, amount)
        demands.append(
            Demand(
                number=f"LA-{serial:06}",
                member=member,
                amount=amount,
                credit_applied=credit_applied,
                outstanding=account.outstanding + amount - credit_applied,
                loss_allocation_cap=caps.get(member),
            )
        )
    return demands
