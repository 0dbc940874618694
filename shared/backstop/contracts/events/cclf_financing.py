"""What cclf publishes about a CCLF Event and its repos."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import CCLF


class CclfEventDeclared(Event, type="cclf.event_declared", publisher=CCLF):
    event: str
    defaulter: str


class CclfEventEnded(Event, type="cclf.event_ended", publisher=CCLF):
    """Its default was rescinded. `unfinanced` is what it lacked, and needs no longer."""

    event: str
    defaulter: str
    unfinanced: Money


class LiquidResourcesApplied(Event, type="cclf.resources_applied", publisher=CCLF):
    event: str
    amount: Money
    remaining: Money


class Instruction(Contract):
    """What to do with one security: `deliver` and `suppress` add up to `amount`, and so do the face amounts."""

    security: str
    security_class: str
    amount: Money
    deliver: Money
    suppress: Money
    face_amount: Money | None = None
    deliver_face: Money | None = None
    suppress_face: Money | None = None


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
    """With no `purchase_date`, it starts on the first Business Day it can. `reinstates` is a repo that it resumes."""

    transaction: str
    event: str
    member: str
    security: str
    security_class: str
    amount: Money
    pricing_rate: Number
    termination_date: date
    purchase_date: date | None = None
    face_amount: Money | None = None
    reinstates: str | None = None


class ShortfallFound(Event, type="cclf.shortfall_found", publisher=CCLF):
    """`amount` is what this draw could not place, and `unfinanced` all that the event still lacks."""

    event: str
    amount: Money
    unfinanced: Money


class DeliveriesSetAside(Event, type="cclf.deliveries_set_aside", publisher=CCLF):
    """A member has defaulted with `amount` of its deliveries still unfinanced."""

    event: str
    member: str
    amount: Money


class DrawReversed(Event, type="cclf.draw_reversed", publisher=CCLF):
    """`members` are those that it instructed or borrowed from. `restored` goes back to the other liquid resources."""

    event: str
    drawn_on: date
    members: list[str]
    restored: Money
    unfinanced: Money
    reason: str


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
    face_amount: Money | None = None


class RepurchaseCancelled(RepoEvent, type="cclf.repurchase_cancelled", publisher=CCLF):
    number: int
    repurchase_date: date
    reason: str


class Repurchased(RepoEvent, type="cclf.repurchased", publisher=CCLF):
    """A repo is `void` when its draw is reversed. It earns nothing, and no repurchase was noticed, so `number` is 0."""

    number: int
    days: int
    price_differential: Money
    outstanding: Money
    face_amount: Money | None = None
    void: bool = False


class EndingReversed(RepoEvent, type="cclf.ending_reversed", publisher=CCLF):
    """A repurchase or close-out was a mistake. The `TransactionOpened` that follows puts `amount` back."""

    ended_on: date
    price_differential: Money
    reason: str


class PurchasePostponed(RepoEvent, type="cclf.purchase_postponed", publisher=CCLF):
    purchase_date: date
    termination_date: date


class TerminationApproaching(RepoEvent, type="cclf.termination_approaching", publisher=CCLF):
    termination_date: date


class TransactionExpired(RepoEvent, type="cclf.transaction_expired", publisher=CCLF):
    termination_date: date
    price_differential: Money


class HolderDefaulted(RepoEvent, type="cclf.holder_defaulted", publisher=CCLF):
    """`cancelled` is the Purchase Price of the repurchases that had been noticed and had not settled."""

    cancelled: Money


class HolderRestored(RepoEvent, type="cclf.holder_restored", publisher=CCLF):
    """The holder's default was rescinded."""

    termination_date: date


class ClosedOut(RepoEvent, type="cclf.closed_out", publisher=CCLF):
    """`due_to_member` is negative when the securities are worth more than the Repurchase Price."""

    price_differential: Money
    securities_value: Money
    due_to_member: Money
