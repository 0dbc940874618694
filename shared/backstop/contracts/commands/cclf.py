"""The CCLF's history and its sizing."""

from typing import Annotated, Literal

from pydantic import Field

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Day, MemberId, Number, PositiveAmount, Rows, SignedAmount, Text
from backstop.rulebooks.cclf import ApprovalLevel
from backstop.topology import CCLF

Basis = Literal["reset", "quarterly_assessment", "daily_monitoring", "correction"]


class ObligationRow(Contract):
    member: MemberId
    date: Day | None = Field(default=None, description="The day on which they settle; else today")
    receive: SignedAmount = Field(description="Its Receive Obligations; the sign is ignored")
    deliver: SignedAmount = Field(description="Its Deliver Obligations; the sign is ignored")
    funds_only: SignedAmount = Field(default=0, description="Its Funds-Only Settlement Amount, positive when it owes")


class RecordObligations(Command, type="cclf.record_obligations", owner=CCLF):
    """Record GSD members' daily obligations. The CCLF is sized from them, and monitored against them."""

    rows: Rows[ObligationRow]
    correction: bool = Field(default=False, description="Let these rows replace different ones already recorded")


class Study(Command):
    """A Look-Back Period, and the parameters that are to differ from the rulebook's."""

    look_back_start: Day = Field(description="The first day of the Look-Back Period")
    look_back_end: Day = Field(description="Its last day")
    liquidity_percentage: Number | None = Field(
        default=None, description="The Liquidity Buffer as a fraction of Cover 1; else the rulebook's"
    )
    receive_scaling_factor: Number | None = Field(
        default=None, description="The fraction of the Regular Amount shared by peak Receive; else the rulebook's"
    )
    aggregate_regular: PositiveAmount | None = Field(
        default=None, description="The Aggregate Regular Amount; else the rulebook's"
    )
    halved_tiers: list[Annotated[int, Field(ge=1, le=10_000)]] = Field(
        default=[], max_length=10_000, description="The Liquidity Tiers to cut in two, counting the lowest as 1"
    )
    aggregate_total: PositiveAmount | None = Field(
        default=None, description="An Aggregate Total Amount that is decided on, above Cover 1 and its buffer"
    )


class SizeFacility(Study, type="cclf.size", owner=CCLF):
    """Size the CCLF, and tell each member its Individual Total Amount."""

    effective_on: Day = Field(description="The day from which the amounts bind")
    basis: Basis = Field(default="reset", description="What prompts a sizing after the first; else a reset")
    approved_by: ApprovalLevel | None = Field(default=None, description="The level that approved an increase")
    reason: Text | None = Field(default=None, description="Why, as members will be told. A correction needs one")


class CancelSizing(Command, type="cclf.cancel_sizing", owner=CCLF):
    """Withdraw a sizing that has been announced and has not taken effect."""

    sizing: int = Field(ge=1, description="The sizing's number")
    reason: Text = Field(description="Why, as members will be told")


class ChangeResetPeriod(Command, type="cclf.change_reset_period", owner=CCLF):
    """Change the length of the Reset Period, beginning with the one that is running."""

    months: int = Field(ge=1, le=12, description="The months from one reset to the next")
    approved_by: ApprovalLevel = Field(description="The level that approved it")
    reason: Text | None = Field(default=None, description="Why, as members will be told")


class IssueEstimates(Study, type="cclf.estimate", owner=CCLF):
    """Tell each member what its Individual Total Amount would be. Nothing takes effect."""


class AssessFacility(Study, type="cclf.assess", owner=CCLF):
    """Record the quarterly assessment, and show operations its figures. Nothing takes effect."""

    conclusion: Text | None = Field(default=None, description="What the assessment recommends")
