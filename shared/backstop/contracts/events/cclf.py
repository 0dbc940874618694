"""What cclf publishes about the size of the facility. A sizing carries its whole working."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import CCLF


class Parameters(Contract):
    liquidity_percentage: Number
    minimum_buffer: Money
    aggregate_regular: Money
    receive_scaling_factor: Number
    tier_width: Money
    halved_tiers: list[int]


class PeakNeed(Contract):
    """A family's Liquidity Need on one day. A member with no family stands as its own."""

    family: str
    day: date
    amount: Money


class LiquidityTier(Contract):
    """`amount` is the tier's part of the Aggregate Supplemental Amount."""

    floor: Money
    ceiling: Money
    observations: int
    amount: Money


class Share(Contract):
    """One member's part. `observations` has its count for each tier, up to the highest that it reached."""

    peak_receive: Money
    peak_deliver: Money
    observations: list[int]
    regular: Money
    supplemental: Money

    @property
    def total(self) -> int:
        return self.regular + self.supplemental


class Sizing(Contract):
    """`by_decision` is what the corporation added to Cover 1 and the buffer."""

    look_back_start: date
    look_back_end: date
    parameters: Parameters
    cover_1: PeakNeed
    buffer: Money
    tiers: list[LiquidityTier]
    shares: dict[str, Share]
    by_decision: Money = 0

    @property
    def aggregate_total(self) -> int:
        return self.cover_1.amount + self.buffer + self.by_decision

    @property
    def aggregate_regular(self) -> int:
        return self.parameters.aggregate_regular

    @property
    def aggregate_supplemental(self) -> int:
        return self.aggregate_total - self.aggregate_regular


class Horizon(Contract):
    """Cover 1 over so many months to the end of the look-back. `days` of them have a record."""

    months: int
    days: int
    cover_1: PeakNeed | None


class Variation(Contract):
    """How steady a family's daily need was. There is no coefficient unless the mean is positive."""

    family: str
    peak: Money
    mean: Money
    coefficient_of_variation: Number | None


class Stability(Contract):
    horizons: list[Horizon]
    variations: list[Variation]


class FacilitySized(Event, type="cclf.sized", publisher=CCLF):
    """`basis` is `first`, or the command's. `supersedes` are sizings that will now never take effect.

    `lost` is the part of `previous_total` whose members lend no more. A sizing `on_notice` must wait out the notice
    period, as one from daily monitoring always must.
    """

    number: int
    basis: str
    effective_on: date
    previous_total: Money | None
    approved_by: str | None
    supersedes: list[int]
    sizing: Sizing
    stability: Stability
    lost: Money = 0
    on_notice: bool = False
    reason: str | None = None

    @property
    def needs_notice(self) -> bool:
        return self.on_notice or self.basis == "daily_monitoring"


class SizingCancelled(Event, type="cclf.sizing_cancelled", publisher=CCLF):
    number: int
    effective_on: date
    reason: str


class ResetPeriodChanged(Event, type="cclf.reset_period_changed", publisher=CCLF):
    months: int
    next_reset: date
    approved_by: str
    reason: str | None


class SizingPostponed(Event, type="cclf.sizing_postponed", publisher=CCLF):
    number: int
    effective_on: date


class SizingTookEffect(Event, type="cclf.sizing_took_effect", publisher=CCLF):
    number: int
    aggregate_total: Money
    next_reset: date


class EstimatesIssued(Event, type="cclf.estimates_issued", publisher=CCLF):
    sizing: Sizing
    stability: Stability


class FacilityAssessed(Event, type="cclf.assessed", publisher=CCLF):
    sizing: Sizing
    stability: Stability
    total_in_effect: Money
    approval_needed: str | None
    conclusion: str | None


class FacilityExceeded(Event, type="cclf.facility_exceeded", publisher=CCLF):
    """`callable_total` is what the need was set against. With none, that was the Aggregate Total Amount."""

    need: PeakNeed
    aggregate_total: Money
    callable_total: Money | None = None


class CommitmentsChanged(Event, type="cclf.commitments_changed", publisher=CCLF):
    """`lost` has the amount of each member of the sizing in effect that lends no more."""

    lost: dict[str, Money]
    aggregate_total: Money
    callable_total: Money


class Commitment(Contract):
    regular: Money
    supplemental: Money
    financed: Money
    available: Money


class FundingReported(Event, type="cclf.funding_reported", publisher=CCLF):
    """`liquidity_requirement` is the largest family need on `requirement_day`, if that day has been recorded."""

    aggregate_total: Money
    aggregate_regular: Money
    aggregate_supplemental: Money
    requirement_day: date
    liquidity_requirement: Money | None
    members: dict[str, Commitment]

    @property
    def callable_total(self) -> int:
        return sum(member.available for member in self.members.values())
