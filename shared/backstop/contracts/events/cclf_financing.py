"""What cclf publishes about a CCLF Event and its repos."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import CCLF


class CclfEventDeclared(Event, type="cclf.event_declared", publisher=CCLF):
    event: str
    defaulter: str


class LiquidResourcesApplied(Event, type="cclf.resources_applied", publisher=CCLF):
    event: str
    amount: Money
    remaining: Money


class Instruction(Contract):
    """What to do with one security: `deliver` and `suppress` add up to `amount`."""

    security: str
    security_class: str
    amount: Money
    deliver: Money
    suppress: Money


class DirectMemberInstructed(Event, type="cclf.direct_member_instructed", publisher=CCLF):
    event: str
    member: str
    financing_amount: Money
    securities: list[Instruction]


class RemainingFinancingAdvised(Event, type="cclf.remaining_financing_advised", publisher=CCLF):
    """`available` has the room of every member that may be called on."""

    event: str
    amount: Money
    available: dict[str, Money]


class TransactionOpened(Event, type="cclf.transaction_opened", publisher=CCLF):
    transaction: str
    event: str
    member: str
    security: str
    security_class: str
    amount: Money
    pricing_rate: Number
    termination_date: date


class ShortfallFound(Event, type="cclf.shortfall_found", publisher=CCLF):
    """`amount` is what this draw could not place, and `unfinanced` all that the event still lacks."""

    event: str
    amount: Money
    unfinanced: Money


class RepoEvent(Event):
    transaction: str
    member: str
    security: str
    amount: Money


class RepurchaseNoticed(RepoEvent, type="cclf.repurchase_noticed", publisher=CCLF):
    """The corporation will buy back `amount` of the Purchase Price. Repurchases settle in the order of `number`."""

    number: int
    liquidating_trade: bool
    repurchase_date: date
    price_differential: Money


class Repurchased(RepoEvent, type="cclf.repurchased", publisher=CCLF):
    number: int
    days: int
    price_differential: Money
    outstanding: Money


class TerminationApproaching(RepoEvent, type="cclf.termination_approaching", publisher=CCLF):
    termination_date: date


class TransactionExpired(RepoEvent, type="cclf.transaction_expired", publisher=CCLF):
    termination_date: date
    price_differential: Money


class HolderDefaulted(RepoEvent, type="cclf.holder_defaulted", publisher=CCLF):
    """`cancelled` is the Purchase Price of the repurchases that had been noticed and had not settled."""

    cancelled: Money


class ClosedOut(RepoEvent, type="cclf.closed_out", publisher=CCLF):
    """`due_to_member` is negative when the securities are worth more than the Repurchase Price."""

    price_differential: Money
    securities_value: Money
    due_to_member: Money
