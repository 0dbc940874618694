"""Notices about CCLF attestations, due diligence, tests and lapses."""

from datetime import date

from backstop.contracts.base import Notice


class CclfAttestationRecordedNotice(Notice, type="cclf.attestation_recorded"):
    """A Required Attestation has been received."""

    member: str
    officers: list[str]
    next_due_on: date


class CclfAttestationDemandedNotice(Notice, type="cclf.attestation_demanded"):
    """The member must attest again."""

    member: str
    due_on: date
    reason: str | None


class CclfDueDiligenceNotice(Notice, type="cclf.due_diligence_recorded", audience="operations"):
    """The outcome of a review of a member's ability to meet its Individual Total Amount."""

    member: str
    satisfactory: bool
    findings: str | None
    next_due_on: date


class CclfTestScheduledNotice(Notice, type="cclf.test_scheduled"):
    """The member must take part in a test."""

    member: str
    test: str
    held_on: date


class CclfParticipationNotice(Notice, type="cclf.participation_recorded"):
    """The member took part in a test."""

    member: str
    test: str


class CclfLapseNotice(Notice, type="cclf.lapse"):
    """A member has missed its `attestation` or a `test`."""

    member: str
    duty: str
    due_on: date
    test: str | None


class CclfReviewOverdueNotice(Notice, type="cclf.review_overdue", audience="operations"):
    """The corporation has missed the `reset`, the quarterly `assessment`, or a member's `due_diligence`."""

    member: str | None
    duty: str
    due_on: date
