"""What cclf publishes about attestations, due diligence, tests and lapses."""

from datetime import date

from backstop.contracts.base import Event
from backstop.topology import CCLF


class AttestationRecorded(Event, type="cclf.attestation_recorded", publisher=CCLF):
    member: str
    officers: list[str]
    next_due_on: date


class AttestationDemanded(Event, type="cclf.attestation_demanded", publisher=CCLF):
    members: list[str]
    due_on: date
    reason: str | None


class DueDiligenceRecorded(Event, type="cclf.due_diligence_recorded", publisher=CCLF):
    member: str
    satisfactory: bool
    findings: str | None
    next_due_on: date


class OperationalTestScheduled(Event, type="cclf.test_scheduled", publisher=CCLF):
    test: str
    held_on: date
    members: list[str]


class ParticipationRecorded(Event, type="cclf.participation_recorded", publisher=CCLF):
    test: str
    members: list[str]


class DutyLapsed(Event, type="cclf.duty_lapsed", publisher=CCLF):
    """`duty` is reset, assessment, due_diligence, attestation or test. The first three are the corporation's."""

    duty: str
    due_on: date
    member: str | None
    test: str | None
