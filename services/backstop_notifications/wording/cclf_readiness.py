"""CCLF attestations, due diligence, tests and lapses."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import cclf_readiness as events
from backstop.contracts.notices import cclf_readiness as notices
from backstop.service import HouseState
from backstop_notifications.issuing import told

_MEMBERS_LAPSES = {
    "attestation": "{member} has not given the Required Attestation that was due on {due_on}.",
    "test": "{member} did not take part in the CCLF test {test} on {due_on}, as GSD Rule 3 §6 requires.",
}
_CORPORATIONS_LAPSES = {
    "reset": "The CCLF was to be reset on {due_on}. The present amounts stand until a reset by cclf.size takes effect.",
    "assessment": "The quarterly assessment of the CCLF was due on {due_on}. Record it with cclf.assess.",
    "due_diligence": "Due diligence on {member} was due on {due_on}. Record it with cclf.record_due_diligence.",
}


def attested(house: HouseState, event: events.AttestationRecorded) -> Iterator[Notice]:
    text = f"{event.member}'s Required Attestation has been received. The next is due on {event.next_due_on}."
    yield notices.CclfAttestationRecordedNotice(**dict(event), text=text)


def demanded(house: HouseState, event: events.AttestationDemanded) -> Iterator[Notice]:
    reason = f" The reason: {event.reason}" if event.reason else ""
    for member in event.members:
        text = f"{member} must give a new Required Attestation by {event.due_on}.{reason}"
        yield notices.CclfAttestationDemandedNotice(member=member, due_on=event.due_on, reason=event.reason, text=text)


def reviewed(house: HouseState, event: events.DueDiligenceRecorded) -> Iterator[Notice]:
    finding = "found" if event.satisfactory else "did not find"
    text = (
        f"Due diligence {finding} {event.member} able to meet its Individual Total Amount. "
        f"The next review is due on {event.next_due_on}."
    )
    yield notices.CclfDueDiligenceNotice(**dict(event), text=text)


def scheduled(house: HouseState, event: events.OperationalTestScheduled) -> Iterator[Notice]:
    for member in event.members:
        text = f"{member} is required to take part in the CCLF test {event.test} on {event.held_on}."
        yield notices.CclfTestScheduledNotice(member=member, test=event.test, held_on=event.held_on, text=text)


def participated(house: HouseState, event: events.ParticipationRecorded) -> Iterator[Notice]:
    for member in event.members:
        text = f"{member} took part in the CCLF test {event.test}."
        yield notices.CclfParticipationNotice(member=member, test=event.test, text=text)


def lapsed(house: HouseState, event: events.DutyLapsed) -> Iterator[Notice]:
    fields = dict(event)
    if event.duty in _MEMBERS_LAPSES:
        yield notices.CclfLapseNotice(**fields, text=_MEMBERS_LAPSES[event.duty].format(**fields))
    else:
        text = _CORPORATIONS_LAPSES[event.duty].format(**fields)
        yield notices.CclfReviewOverdueNotice(member=event.member, duty=event.duty, due_on=event.due_on, text=text)


RULES = [
    told(events.AttestationRecorded, attested),
    told(events.AttestationDemanded, demanded),
    told(events.DueDiligenceRecorded, reviewed),
    told(events.OperationalTestScheduled, scheduled),
    told(events.ParticipationRecorded, participated),
    told(events.DutyLapsed, lapsed),
]
