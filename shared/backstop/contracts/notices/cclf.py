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
    """A member's daily liquidity funding report. The requirement is null if its day has not been recorded.

    `callable_total` is what all members could be made to lend today: it leaves out defaulters, leavers and open repos.
    """

    aggregate_regular: Money
    aggregate_supplemental: Money
    requirement_day: date
    liquidity_requirement: Money | None
    financed: Money
    available: Money
    callable_total: Money | None = None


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
    by_decision: Money = 0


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
    """The Important Notice of a sizing that raises members' amounts ahead of the usual reset."""

    sizing: int
    previous_total: Money
    aggregate_total: Money
    effective_on: date


class CclfIncreasePostponedNotice(Notice, type="cclf.increase_postponed", audience="all"):
    """A closed day has lengthened the notice period of an increase."""

    sizing: int
    effective_on: date


class CclfSizingCancelledNotice(Notice, type="cclf.sizing_cancelled", audience="all"):
    """A sizing that was announced will not take effect."""

    sizing: int
    effective_on: date
    reason: str


class CclfResetPeriodNotice(Notice, type="cclf.reset_period_changed", audience="all"):
    """The Important Notice of a new length for the Reset Period."""

    months: int
    next_reset: date
    approved_by: str
    reason: str | None


class CclfInEffectNotice(Notice, type="cclf.in_effect", audience="all"):
    """A sizing's amounts now bind."""

    sizing: int
    aggregate_total: Money
    next_reset: date


class CclfFacilityExceededNotice(Notice, type="cclf.facility_exceeded", audience="operations"):
    """A family's Liquidity Need has passed what can be called, by `excess`."""

    family: str
    day: date
    need: Money
    aggregate_total: Money
    excess: Money
    callable_total: Money | None = None


class CclfCommitmentsChangedNotice(Notice, type="cclf.commitments_changed", audience="operations"):
    """Members have stopped lending, or lend again. `lost` has the amount of each that cannot be called on."""

    lost: dict[str, Money]
    aggregate_total: Money
    callable_total: Money
