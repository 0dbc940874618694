"""Defaults, non-default loss events and their losses."""

from typing import Literal

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import (
    Amount,
    ByDivision,
    ById,
    Division,
    Divisions,
    EventId,
    Id,
    MemberId,
    PositiveAmount,
    SpecialServiceName,
)
from backstop.topology import ALLOCATION, CCLF, CONTRIBUTION, MEMBERSHIP

WATERFALL = (CONTRIBUTION, ALLOCATION)


class CeaseToAct(Command, type="member.cease_to_act", owner=MEMBERSHIP, also=(CCLF,), final=True):
    """Declare a member in default. This opens an Event Period, or joins the one that is open."""

    event: EventId = Field(description="An id of your choosing for this default")
    member: MemberId
    divisions: Divisions | None = Field(default=None, description="Where it defaults; else in all of its divisions")


class DeclareNonDefaultLoss(Command, type="non_default_loss.declare", owner=MEMBERSHIP, final=True):
    """Record the Board's Declared Non-Default Loss Event. This opens an Event Period, or joins one."""

    event: EventId = Field(description="An id of your choosing for this event")
    divisions: Divisions = Field(description="The divisions that it strikes")


class ReportLoss(Command, type="loss.report", owner=MEMBERSHIP, also=WATERFALL, final=True):
    """Add to an event's loss, and run it down the waterfall. Divisions in one report are simultaneous."""

    event: EventId
    losses: ByDivision[Amount] = Field(
        min_length=1, description="Each division's loss, before the defaulter's own resources"
    )
    counterparty_losses: ByDivision[ById[Amount]] = Field(
        default={}, description="The liquidation loss on each member's trades with the defaulter; sets Tier Two's part"
    )


class RecordReceipt(Command, type="defaulter_resources.record", owner=MEMBERSHIP, also=WATERFALL, gathers=True):
    """Record money received for a defaulter under a cross-guaranty or cross-margining agreement."""

    event: EventId
    division: Division
    agreement: Literal["cross_guaranty", "cross_margining"] = Field(description="Under which it came")
    amount: PositiveAmount = Field(description="The amount received")
    hold: bool = Field(default=False, description="Keep it for later losses, though all the loss so far is noticed")


class ReportOffMarketLoss(Command, type="off_market_loss.report", owner=MEMBERSHIP, also=WATERFALL, final=True):
    """Charge the loss on an Off-the-Market Transaction to its counterparty. Leave it out of `loss.report`."""

    event: EventId
    division: Division
    counterparty: MemberId = Field(description="The member that was the defaulter's counterparty")
    amount: PositiveAmount = Field(description="The loss on closing the transaction out")
    margin_calls_met: bool = Field(
        default=False, description="At NSCC: the defaulter met every intraday margin call on it"
    )


class ReportServiceLoss(
    Command, type="service_loss.report", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Report a defaulter's loss in NSCC's Mutual Fund or Insurance services, whose participants bear it first."""

    event: EventId
    service: SpecialServiceName
    amount: PositiveAmount = Field(description="The loss, before the defaulter's own deposits")
    otherwise_obligated: bool = Field(
        default=False, description="Keep its Actual Deposit for other obligations that are not reported yet"
    )
    division: Division = "NSCC"


class ReportUnpaidAllocation(
    Command, type="unpaid_allocation.report", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Close a defaulter's overdue Loss Allocation Notices, and report their sum as a loss on its own default."""

    event: EventId = Field(description="The member's own default")
    division: Division


class UseClearingFund(Command, type="clearing_fund.use", owner=MEMBERSHIP, final=True):
    """Record a use of the Clearing Fund for liquidity. What is not repaid in 30 days becomes a default loss."""

    use: Id = Field(description="An id of your choosing for this use")
    event: EventId = Field(description="The default that it meets")
    division: Division
    amount: PositiveAmount = Field(description="The amount used")


class RepayClearingFund(Command, type="clearing_fund.repay", owner=MEMBERSHIP):
    """Repay a use of the Clearing Fund, in whole or in part."""

    use: Id = Field(description="The id of the use")
    amount: PositiveAmount = Field(description="The amount repaid")
