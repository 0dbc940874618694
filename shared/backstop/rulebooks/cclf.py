"""The numbers of the Capped Contingency Liquidity Facility."""

from typing import Literal

from backstop.contracts.base import Contract
from backstop.contracts.fields import Money, Number
from backstop.rulebooks.cited import Cited

ApprovalLevel = Literal[
    "managing_director", "group_chief_risk_officer", "management_risk_committee", "board_risk_committee_chair"
]


class FiledRange(Contract):
    initial: Number
    least: Number
    most: Number


class Approver(Contract):
    """Who may approve an increase of at most `up_to`, or with none, of any size."""

    level: ApprovalLevel
    title: str
    up_to: Money | None = None


class CclfRules(Contract):
    """`approvers` run from the most junior. Days are Business Days, but for `termination_calendar_days`."""

    division: str
    look_back_months: Cited[int]
    stability_months: Cited[list[int]]
    liquidity_percentage: Cited[FiledRange]
    minimum_buffer: Cited[Money]
    aggregate_regular: Cited[Money]
    receive_scaling_factor: Cited[FiledRange]
    tier_width: Cited[Money]
    reset_months: Cited[int]
    assessment_months: Cited[int]
    increase_notice_days: Cited[int]
    approvers: Cited[list[Approver]]
    attestation_months: Cited[int]
    attesting_officers: Cited[int]
    due_diligence_months: Cited[int]
    termination_calendar_days: Cited[dict[str, int]]
    termination_warning_days: Cited[int]
    days_in_year: Cited[int]
    # A house that stored its rulebook without these had the same kinds of member, under the same rule.
    non_netting_kinds: Cited[list[str]] = Cited[list[str]](
        value=["sponsored", "ccit", "ccit_joint_account"], cite="GSD Rule 22A §2a(a) (SR-FICC-2017-002)"
    )
