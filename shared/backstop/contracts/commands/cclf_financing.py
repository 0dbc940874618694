"""A CCLF Event and its repos."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Amount, Day, Id, MemberId, Number, PositiveAmount, Rows, Text
from backstop.topology import CCLF


def _fraction(rate: Decimal) -> Decimal:
    if abs(rate) >= 1:
        raise ValueError(f'{rate} is {rate:%} a year: write a rate as a fraction, so that 2.25% is "0.0225"')
    return rate


PricingRate = Annotated[Number, AfterValidator(_fraction)]
DefaultId = Annotated[Id, Field(description="The id of the default, as given to member.cease_to_act")]
Security = Annotated[Id, Field(description="The security's CUSIP, or any other identifier")]
TransactionId = Annotated[Id, Field(description="The CCLF Transaction, such as CCLF-1")]
Reason = Annotated[Text, Field(description="What the mistake was, as members will be told")]
PurchaseDate = Annotated[
    Day | None, Field(description="The day of a reversed draw that this replaces; else the first Business Day it can")
]


class RecordLiquidResources(Command, type="cclf.record_liquid_resources", owner=CCLF):
    """Record the other liquidity that can be had now, in place of the last record. It is used before the CCLF."""

    clearing_fund_cash: Amount = Field(default=0, description="Cash in the Clearing Fund")
    clearing_fund_repos: Amount = Field(default=0, description="What repos of Clearing Fund securities would raise")
    defaulter_securities_repos: Amount = Field(
        default=0, description="What repos of the securities destined for a defaulter would raise"
    )
    bank_loans: Amount = Field(default=0, description="Uncommitted loans from the Clearing Agent Banks")


class DeliveryRow(Contract):
    member: MemberId = Field(description="The Direct Affected Member, which was to deliver")
    amount: PositiveAmount = Field(description="The cash that it is owed")
    security: Security
    security_class: Literal["treasury", "agency", "mbs"] = Field(description="This sets the termination date")
    face_amount: PositiveAmount | None = Field(default=None, description="The face amount that it was to deliver")


class DeclareCclfEvent(Command, type="cclf.declare_event", owner=CCLF, final=True):
    """Declare a CCLF Event and finance the defaulter's purchases. Sent again for a default, it finances more."""

    event: DefaultId
    pricing_rate: PricingRate = Field(description="The repos' yearly rate, such as 0.0225")
    obligations: Rows[DeliveryRow] = Field(description="The deliveries destined for the defaulter, in order")
    purchase_date: PurchaseDate = None


class DrawAgain(Command, type="cclf.draw", owner=CCLF, final=True):
    """Finance what a CCLF Event left short, from the liquidity and the room that there is now."""

    event: DefaultId
    pricing_rate: PricingRate | None = Field(default=None, description="The yearly rate; else that of its last draw")
    purchase_date: PurchaseDate = None


class RecordLiquidatingTrade(Command, type="cclf.liquidate", owner=CCLF, final=True):
    """Record a Liquidating Trade. The repos on that security end on its settlement date, oldest first."""

    event: DefaultId
    security: Security
    amount: PositiveAmount | None = Field(
        default=None, description="The Purchase Price of the securities sold, not the proceeds; else all that is open"
    )
    settles_on: Day | None = Field(default=None, description="Its settlement date; else the first Business Day it can")


class Repurchase(Command, type="cclf.repurchase", owner=CCLF, final=True):
    """End a repo, in whole or in part, with liquidity from elsewhere."""

    transaction: TransactionId
    amount: PositiveAmount | None = Field(default=None, description="The Purchase Price to repay; else all of it")
    settles_on: Day | None = Field(default=None, description="The Repurchase Date; else the first Business Day it can")


class CloseOut(Command, type="cclf.close_out", owner=CCLF, final=True):
    """End a repo that has expired, or whose holder has defaulted, by setting its securities off against the cash."""

    transaction: TransactionId
    securities_value: Amount = Field(description="What the securities fetched, or are valued at")


class ReverseDraw(Command, type="cclf.reverse_draw", owner=CCLF, final=True):
    """Undo a CCLF Event's latest cclf.declare_event or cclf.draw, with its instructions and its repos."""

    event: DefaultId
    reason: Reason


class CancelRepurchase(Command, type="cclf.cancel_repurchase", owner=CCLF, final=True):
    """Cancel repurchases that have not settled: those of one repo, or those that Liquidating Trades arranged."""

    transaction: Id | None = Field(default=None, description="The CCLF Transaction; else give event and security")
    event: Id | None = Field(default=None, description="The default, as given to cclf.liquidate")
    security: Id | None = Field(default=None, description="The security, as given to cclf.liquidate")
    settles_on: Day | None = Field(default=None, description="Only those noticed for this day; else all")
    reason: Reason


class Reinstate(Command, type="cclf.reinstate", owner=CCLF, final=True):
    """Undo a repo's latest settled repurchase, or its close-out. That part runs on, under a new number."""

    transaction: TransactionId
    reason: Reason
