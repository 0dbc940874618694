"""Notices about the size of the CCLF."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.events.cclf import Horizon, LiquidityTier, Parameters, PeakNeed, Variation
from backstop.contracts.fields import Money


class IndividualAmounts(Notice):
    member: str
    regular: Money
    supplemental: Money
    total: Money
    aggregate_total: Money


class CclfAmountsNotice(IndividualAmounts, type="cclf.amounts"):
    """A member's Individual Total Amount, under the sizing numbered `sizing`."""

    effective_on: date
    sizing: int


class CclfEstimateNotice(IndividualAmounts, type="cclf.estimate"):
    """What a member's Individual Total Amount would be. It binds nobody."""

    look_back_start: date
    look_back_end: date


class CclfFundingReportNotice(IndividualAmounts, type="cclf.funding_report"):
    """A member's daily liquidity funding report. The requirement is null if its day has not been recorded."""

    aggregate_regular: Money
    aggregate_supplemental: Money
    requirement_day: date
    liquidity_requirement: Money | None
    financed: Money
    available: Money


class StudyFigures(Notice):
    look_back_start: date
    look_back_end: date
    parameters: Parameters
    cover_1: PeakNeed
    buffer: Money
    aggregate_total: Money
    aggregate_regular: Money
    aggregate_supplemental: Money
    tiers: list[LiquidityTier]
    horizons: list[Horizon]
    variations: list[Variation]


class CclfSizedNotice(StudyFigures, type="cclf.sized", audience="operations"):
    """A sizing's working: Cover 1 with its family and day, the tiers, and how steady the needs were."""

    sizing: int
    basis: str
    effective_on: date
    approved_by: str | None
    supersedes: list[int]


class CclfEstimatedNotice(StudyFigures, type="cclf.estimated", audience="operations"):
    """The working behind a set of estimates."""


class CclfAssessedNotice(StudyFigures, type="cclf.assessed", audience="operations"):
    """The quarterly assessment, and the approval that its figure would need."""

    total_in_effect: Money
    approval_needed: str | None
    conclusion: str | None


class CclfNoTierReachedNotice(Notice, type="cclf.no_tier_reached", audience="operations"):
    """No member's own need passed the Regular Amount, so the Supplemental Amount was shared as that is."""

    sizing: int
    aggregate_supplemental: Money


class CclfIncreaseNotice(Notice, type="cclf.increase", audience="all"):
    """The Important Notice of an increase from daily monitoring."""

    sizing: int
    previous_total: Money
    aggregate_total: Money
    effective_on: date


class CclfIncreasePostponedNotice(Notice, type="cclf.increase_postponed", audience="all"):
    """A closed day has lengthened the notice period of an increase."""

    sizing: int
    effective_on: date


class CclfInEffectNotice(Notice, type="cclf.in_effect", audience="all"):
    """A sizing's amounts now bind."""

    sizing: int
    aggregate_total: Money
    next_reset: date


class CclfFacilityExceededNotice(Notice, type="cclf.facility_exceeded", audience="operations"):
    """A family's Liquidity Need has passed the Aggregate Total Amount."""

    family: str
    day: date
    need: Money
    aggregate_total: Money
    excess: Money
