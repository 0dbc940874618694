"""Members' readiness to fund the CCLF: attestations, due diligence and tests."""

from typing import Literal

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import Day, Id, MemberId, Text
from backstop.topology import CCLF

# The five of GSD Rule 22A §2a(d), in its order.
Certification = Literal[
    "rules_understood", "amount_in_liquidity_plan", "amount_may_change", "changes_will_be_planned", "plans_reassessed"
]


class RecordAttestation(Command, type="cclf.record_attestation", owner=CCLF):
    """Record a member's Required Attestation. It stands for a year, or until another is demanded."""

    member: MemberId
    officers: list[Text] = Field(max_length=20, description="The authorized officers who signed: two or more")
    certifications: list[Certification] = Field(max_length=20, description="What they certified: all five")


class DemandAttestation(Command, type="cclf.demand_attestation", owner=CCLF):
    """Require a new attestation."""

    member: MemberId | None = Field(default=None, description="The member; else every member that funds the CCLF")
    due_on: Day = Field(description="The last day on which to give it")
    reason: Text | None = Field(default=None, description="Why, as the member will be told")


class RecordDueDiligence(Command, type="cclf.record_due_diligence", owner=CCLF):
    """Record the quarterly review of a member's ability to meet its Individual Total Amount."""

    member: MemberId
    satisfactory: bool = Field(description="Whether the member was found able to meet it")
    findings: Text | None = Field(default=None, description="What the review found")


class ScheduleTest(Command, type="cclf.schedule_test", owner=CCLF):
    """Require members to take part in a test of the procedures for a CCLF Event."""

    test: Id = Field(description="An id of your choosing for this test")
    held_on: Day = Field(description="The day of the test")
    members: list[MemberId] | None = Field(
        default=None, min_length=1, description="Who must take part; else every member that funds the CCLF"
    )
    correction: bool = Field(default=False, description="Replace the test of this id, and who took part in it")


class RecordTestParticipation(Command, type="cclf.record_test_participation", owner=CCLF):
    """Record who took part in a test."""

    test: Id = Field(description="The test's id")
    members: list[MemberId] = Field(min_length=1, description="The members that took part")
