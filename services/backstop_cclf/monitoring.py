"""Daily monitoring of the facility's sufficiency (GSD Rule 22A §2a(b)(vii))."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.cclf import CommitmentsChanged, FacilityExceeded, PeakNeed
from backstop.money import Cents
from backstop_cclf.needs import History, family_needs
from backstop_cclf.state import State


def monitor(state: State, rows: History) -> Iterator[Event]:
    """Alert for the families and days of these rows, where the need is more than can be called now."""
    if state.in_effect is not None:
        yield from _exceeding(state, rows, state.callable_total())


def monitor_history(state: State, member: str | None = None) -> Iterator[Event]:
    """Every family's days, or those of one member's. Today's repos are no measure of a past day, and are left out."""
    if state.in_effect is None:
        return
    rows = state.history
    if member is not None:
        rows = {day: {member: members[member]} for day, members in rows.items() if member in members}
    lost = state.lost(state.sizing, state.today)
    yield from _exceeding(state, rows, state.sizing.aggregate_total - sum(lost.values()))


def watch_commitments(state: State, cause: object) -> Iterator[Event]:
    """Tell operations when a lender defaults, leaves or comes back, and look again at the needs still to settle."""
    if state.in_effect is None or (lost := state.lost(state.sizing, state.today)) == state.reported_lost:
        return
    shrunk = lost.keys() - state.reported_lost.keys()
    yield CommitmentsChanged(
        lost=lost, aggregate_total=state.sizing.aggregate_total, callable_total=state.callable_total()
    )
    if shrunk:
        yield from monitor(state, {day: members for day, members in state.history.items() if day >= state.today})


def _exceeding(state: State, rows: History, callable_total: Cents) -> Iterator[Event]:
    """Days before the look-back are old history, and pass."""
    total, families = state.sizing.aggregate_total, state.families()
    for day in sorted(day for day in rows if day >= state.sizing.look_back_start):
        needs = family_needs(state.history[day], families)
        for family in sorted({families[member] for member in rows[day]}):
            if needs[family] > callable_total:
                need = PeakNeed(family=family.name, day=day, amount=needs[family])
                yield FacilityExceeded(need=need, aggregate_total=total, callable_total=callable_total)
