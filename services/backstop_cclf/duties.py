"""What falls due to keep the facility sound, and the lapses (GSD Rule 22A §2a(b)(v)-(vi), (d))."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.calendar import add_months
from backstop.contracts.base import Event
from backstop.contracts.events.cclf_readiness import DutyLapsed
from backstop.contracts.events.house import DayBegan
from backstop_cclf.state import Member, State


class Duty(NamedTuple):
    duty: str
    due_on: date
    member: str | None = None
    test: str | None = None


def duties(state: State) -> Iterator[Duty]:
    """Everything that is owed, whether or not it is late yet."""
    lenders = state.lenders(state.today)
    if state.in_effect is not None:
        last_day = state.calendar.on_or_after(state.next_reset)
        if not any(pending.is_reset and pending.effective_on <= last_day for pending in state.pending_sizings()):
            yield Duty("reset", state.next_reset)
        yield Duty("assessment", add_months(state.assessed_on, state.rules.assessment_months.value))
    for name in lenders:
        yield from _of_member(state, name, state.members[name])
    for name, test in state.tests.items():
        for member in test.absent:
            if state.members[member].lends_on(state.today):
                yield Duty("test", test.held_on, member, name)


def _of_member(state: State, name: str, member: Member) -> Iterator[Duty]:
    attest_by = [member.attestation_demanded_by] if member.attestation_demanded_by else []
    if state.in_effect is not None:
        start, rules = max(state.operative_since, member.since, member.became_netting_on), state.rules
        attest_by.append(
            add_months(member.attested_on, rules.attestation_months.value) if member.attested_on else start
        )
        yield Duty("due_diligence", add_months(member.reviewed_on or start, rules.due_diligence_months.value), name)
    for due_on in sorted(set(attest_by)):
        yield Duty("attestation", due_on, name)


def report_lapses(state: State, began: DayBegan) -> Iterator[Event]:
    """Each once, on the Business Day after the last on which it could have been done."""
    if not state.sizings or not state.calendar.is_business_day(began.date):
        return
    reported = {Duty(lapse.duty, lapse.due_on, lapse.member, lapse.test) for lapse in state.lapses}
    for duty in list(duties(state)):
        if duty not in reported and is_late(state, duty):
            yield DutyLapsed(**duty._asdict())


def is_late(state: State, duty: Duty) -> bool:
    return state.calendar.on_or_after(duty.due_on) < state.today
