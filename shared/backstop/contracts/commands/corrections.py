"""Putting a mistake right. Nothing stored is edited: members are told the difference."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from backstop.contracts.base import Command
from backstop.contracts.commands.losses import WATERFALL
from backstop.contracts.fields import (
    Amount,
    ByDivision,
    ById,
    Day,
    Division,
    EventId,
    Id,
    MemberId,
    PositiveAmount,
    SpecialServiceName,
    Text,
)
from backstop.topology import ALLOCATION, CCLF, CONTRIBUTION, MEMBERSHIP

Reason = Annotated[Text, Field(description="What was wrong, as those affected will be told")]

_RECEIPT = re.compile(r"N-?0*([1-9][0-9]{0,14})", re.IGNORECASE)


class ReviseLoss(Command, type="loss.revise", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True):
    """Give the right total of an event's loss reports, and restate every charge that follows from it."""

    event: EventId
    losses: ByDivision[Amount] = Field(
        min_length=1, description="The right total in each division. One that is left out stays as it is"
    )
    counterparty_losses: ByDivision[ById[Amount]] = Field(
        default={}, description="The right figures for a division, in place of all its earlier ones"
    )
    reason: Reason


class ReviseOffMarketLoss(
    Command, type="off_market_loss.revise", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Give the right total of the off-the-market losses reported for one counterparty."""

    event: EventId
    division: Division
    counterparty: MemberId = Field(description="The counterparty, as it was reported")
    amount: Amount = Field(description="The right total, which may be 0")
    margin_calls_met: bool = Field(default=False, description="It is for the losses that were reported with this")
    reason: Reason


class ReviseServiceLoss(
    Command, type="service_loss.revise", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Give the right total of an event's losses in one of NSCC's services."""

    event: EventId
    service: SpecialServiceName
    amount: Amount = Field(description="The right total, which may be 0")
    division: Division = "NSCC"
    reason: Reason


class ReviseResources(
    Command, type="defaulter_resources.revise", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Give the right total of a defaulter's own resources, when more or less was recorded than it had."""

    event: EventId
    division: Division
    deposit: Amount | None = Field(default=None, description="Its whole Actual Deposit, before any met its loss")
    receipts: Amount | None = Field(default=None, description="All its cross-guaranty and cross-margining receipts")
    reason: Reason


class ReviseFundUse(Command, type="clearing_fund.revise", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True):
    """Give the right unrepaid amount of a use of the Clearing Fund, even one that has become a loss."""

    use: Id = Field(description="The id of the use")
    unrepaid: Amount = Field(description="What is unrepaid, or was at the close of its last day")
    reason: Reason


class ReverseEnforcement(
    Command, type="enforcement.reverse", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True
):
    """Reopen overdue notices that were met from a member's deposit, or moved to its default."""

    member: MemberId
    division: Division
    of: Literal["deposit.apply", "unpaid_allocation.report"] = Field(description="The command to undo")
    amount: PositiveAmount | None = Field(default=None, description="How much; else all")
    reason: Reason


class AmendMember(Command, type="member.amend", owner=MEMBERSHIP, also=(CCLF,), final=True):
    """Change a member's details from now on. `roster.restate` applies them to a roster that is already frozen."""

    member: MemberId
    division: Division
    name: Text | None = Field(default=None, description="The member's legal name")
    kind: Id | None = Field(default=None, description="dealer, bank, inter_dealer_broker, sponsored, ccit, ...")
    tier: Annotated[int, Field(ge=1, le=2)] | None = Field(default=None, description="1 or 2")
    family: Id | None = Field(default=None, description="The id of its Affiliated Family")
    no_family: bool = Field(default=False, description="It is in no Affiliated Family")
    since: Day | None = Field(default=None, description="Its first day as a member")
    reason: Reason


class VoidTermination(Command, type="member.void_termination", owner=MEMBERSHIP, gathers=True, final=True):
    """Take back a Voluntary Termination Notice, or its acceptance, that was recorded in error."""

    member: MemberId
    division: Division
    reason: Reason


class RestateRoster(Command, type="roster.restate", owner=MEMBERSHIP, also=WATERFALL, gathers=True, final=True):
    """Draw an Event Period's roster again from the deposits and member details now on record, and restate."""

    division: Division
    event_period: Day = Field(description="The period's first day")
    service: SpecialServiceName | None = Field(default=None, description="An NSCC service's roster, in its place")
    reason: Reason


class RescindEvent(
    Command,
    type="event.rescind",
    owner=MEMBERSHIP,
    also=(*WATERFALL, CCLF),
    gathers=True,
    consults=(CCLF,),
    final=True,
):
    """Undo a default or declared loss that has no loss left and no open repo."""

    event: EventId
    reason: Reason


class ReviseCapital(Command, type="capital.revise", owner=CONTRIBUTION, also=(ALLOCATION,), final=True):
    """Give the right capital requirement for a quarter end, and restate the losses that used the wrong one."""

    quarter_end: Day = Field(description="The last day of a calendar quarter")
    amount: Amount = Field(description="The right requirement")
    reason: Reason


class ReviseTopUp(Command, type="contribution.revise_top_up", owner=CONTRIBUTION, also=(ALLOCATION,), final=True):
    """Give the right total of what the Board has added, for one event or for any."""

    amount: Amount = Field(description="The right total, which may be 0")
    event: EventId | None = Field(default=None, description="The event that the top-ups named; else those for any")
    reason: Reason


class ReviseRecovery(Command, type="recovery.revise", owner=ALLOCATION, final=True):
    """Give the right total of the recoveries recorded on an event."""

    event: EventId
    division: Division
    amount: Amount = Field(description="The right total, which may be 0")
    reason: Reason


class ReversePayment(Command, type="payment.reverse", owner=ALLOCATION, final=True):
    """Reverse a payment that was booked in error or returned. What it paid is owed again, on the original dates."""

    member: MemberId
    division: Division
    reference: Text | None = Field(default=None, description="The payment's own reference")
    receipt: Id | None = Field(default=None, description="Or the number of its payment.received notice")
    reason: Reason

    @model_validator(mode="after")
    def _names_one_payment(self) -> Self:
        if self.reference is None and self.receipt is None:
            raise ValueError("give the payment's reference, or the number of its receipt")
        return self

    def cited_notice(self) -> int | None:
        number = _RECEIPT.fullmatch(self.receipt or "")
        return int(number[1]) if number else None


class RefundCredit(Command, type="credit.refund", owner=ALLOCATION, final=True):
    """Record that a member's credit was paid back to it."""

    member: MemberId
    division: Division
    amount: PositiveAmount = Field(description="The amount paid back")
