"""Attestations (GSD Rule 22A §2a(d)), due diligence and tests (SR-FICC-2017-002, Part E)."""

from collections.abc import Iterator
from datetime import date
from typing import get_args

from backstop.calendar import add_months
from backstop.contracts.base import Event
from backstop.contracts.commands import cclf_readiness as commands
from backstop.contracts.events import cclf_readiness as events
from backstop.service import Refusal, some_of
from backstop_cclf.members import check_members
from backstop_cclf.state import State


def record_attestation(state: State, command: commands.RecordAttestation) -> Iterator[Event]:
    _lenders(state, [command.member])
    signers = {" ".join(officer.casefold().split()) for officer in command.officers} - {""}
    if len(signers) < (needed := state.rules.attesting_officers.value):
        raise Refusal(f"an attestation must be signed by {needed} different officers, and this has {len(signers)}")
    if missing := [each for each in get_args(commands.Certification) if each not in command.certifications]:
        raise Refusal(f"an attestation must make every certification, and this lacks {', '.join(missing)}")
    next_due_on = add_months(state.today, state.rules.attestation_months.value)
    yield events.AttestationRecorded(member=command.member, officers=command.officers, next_due_on=next_due_on)


def demand_attestation(state: State, command: commands.DemandAttestation) -> Iterator[Event]:
    members = _lenders(state, [command.member] if command.member else None)
    _check_not_past(state, command.due_on)
    yield events.AttestationDemanded(members=members, due_on=command.due_on, reason=command.reason)


def record_due_diligence(state: State, command: commands.RecordDueDiligence) -> Iterator[Event]:
    _lenders(state, [command.member])
    next_due_on = add_months(state.today, state.rules.due_diligence_months.value)
    yield events.DueDiligenceRecorded(**dict(command), next_due_on=next_due_on)


def schedule_test(state: State, command: commands.ScheduleTest) -> Iterator[Event]:
    members = _lenders(state, command.members)
    if command.test in state.tests and not command.correction:
        raise Refusal(f"there is already a test {command.test}: choose another id, or send it as a correction")
    if command.test not in state.tests:
        if command.correction:
            raise Refusal(f"there is no test {command.test} to correct")
        _check_not_past(state, command.held_on)
    yield events.OperationalTestScheduled(test=command.test, held_on=command.held_on, members=members)


def record_participation(state: State, command: commands.RecordTestParticipation) -> Iterator[Event]:
    check_members(state, command.members)
    if (test := state.tests.get(command.test)) is None:
        raise Refusal(f"there is no test {command.test}: send cclf.schedule_test first")
    if state.today < test.held_on:
        raise Refusal(f"{command.test} will not be held until {test.held_on}")
    if unexpected := sorted(set(command.members) - set(test.absent)):
        raise Refusal(f"{command.test} does not await {some_of(unexpected)}: not required, or already recorded")
    yield events.ParticipationRecorded(test=command.test, members=sorted(set(command.members)))


def _lenders(state: State, named: list[str] | None) -> list[str]:
    """Those named, or everyone. A sizing that is still to take effect will do, so that members can be ready for it."""
    check_members(state, named or ())
    if state.in_effect is None and not state.pending_sizings():
        raise Refusal("no CCLF sizing is in effect or has been announced: send cclf.size first")
    lenders = state.lenders(state.today)
    if others := sorted(set(named or ()) - set(lenders)):
        raise Refusal(f"only current Netting Members in good standing fund the CCLF, and not {some_of(others)}")
    return sorted(set(named)) if named else lenders


def _check_not_past(state: State, day: date) -> None:
    if day < state.today:
        raise Refusal(f"{day} has passed: the house is at {state.today}")
