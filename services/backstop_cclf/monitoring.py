"""Daily monitoring of the facility's sufficiency (GSD Rule 22A §2a(b)(vii))."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.cclf import FacilityExceeded, PeakNeed
from backstop_cclf.needs import History, family_needs
from backstop_cclf.state import State


def monitor(state: State, rows: History) -> Iterator[Event]:
    """Alert for the families and days of these rows. Days before the look-back are old history, and pass."""
    if state.in_effect is None:
        return
    total, families = state.sizing.aggregate_total, state.families()
    for day in sorted(day for day in rows if day >= state.sizing.look_back_start):
        needs = family_needs(state.history[day], families)
        for family in sorted({families[member] for member in rows[day]}):
            if needs[family] > total:
                need = PeakNeed(family=family.name, day=day, amount=needs[family])
                yield FacilityExceeded(need=need, aggregate_total=total)
