"""Attestations, due diligence and operational tests."""

from backstop.contracts.events import cclf_readiness as readiness
from backstop.service import Evolve
from backstop_cclf.state import OperationalTest, State

evolve = Evolve[State]()


@evolve
def _attested(state: State, event: readiness.AttestationRecorded) -> None:
    member = state.members[event.member]
    member.attested_on, member.attestation_demanded_by = state.today, None


@evolve
def _attestation_demanded(state: State, event: readiness.AttestationDemanded) -> None:
    for member in event.members:
        state.members[member].attestation_demanded_by = event.due_on


@evolve
def _reviewed(state: State, event: readiness.DueDiligenceRecorded) -> None:
    member = state.members[event.member]
    member.reviewed_on, member.review_satisfactory = state.today, event.satisfactory


@evolve
def _test_scheduled(state: State, event: readiness.OperationalTestScheduled) -> None:
    state.tests[event.test] = OperationalTest(event.held_on, list(event.members))


@evolve
def _participated(state: State, event: readiness.ParticipationRecorded) -> None:
    test, present = state.tests[event.test], set(event.members)
    test.absent = [member for member in test.absent if member not in present]


@evolve
def _lapsed(state: State, event: readiness.DutyLapsed) -> None:
    state.lapses.append(event)
