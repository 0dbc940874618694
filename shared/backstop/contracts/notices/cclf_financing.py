"""Notices about a CCLF Event and its repos."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.events.cclf_financing import Instruction
from backstop.contracts.fields import Money, Number


class CclfEventDeclaredNotice(Notice, type="cclf.event_declared", audience="all"):
    """The Important Notice of a CCLF Event."""

    event: str
    defaulter: str


class CclfEventEndedNotice(Notice, type="cclf.event_ended", audience="all"):
    """A CCLF Event has ended, because its default was rescinded."""

    event: str
    defaulter: str


class CclfResourcesAppliedNotice(Notice, type="cclf.resources_applied", audience="operations"):
    """Other liquid resources have paid for some of the defaulter's purchases."""

    event: str
    amount: Money
    remaining: Money


class CclfFinancingAmountNotice(Notice, type="cclf.financing_amount"):
    """A Direct Affected Member's Financing Amount, and what to deliver or suppress."""

    event: str
    member: str
    amount: Money
    securities: list[Instruction]


class CclfRemainingFinancingNotice(Notice, type="cclf.remaining_financing"):
    """There is a Remaining Financing Amount, and the member may be called on for as much as it has `available`."""

    event: str
    member: str
    amount: Money
    available: Money


class CclfShortfallNotice(Notice, type="cclf.shortfall", audience="operations"):
    """A draw could not place `amount`. `unfinanced` adds what earlier draws of the event left."""

    event: str
    amount: Money
    unfinanced: Money


class CclfDeliveriesSetAsideNotice(Notice, type="cclf.deliveries_set_aside", audience="operations"):
    """A member has defaulted, so no further draw finances its deliveries."""

    event: str
    member: str
    amount: Money


class CclfDrawReversedNotice(Notice, type="cclf.draw_reversed", audience="operations"):
    """A draw is undone. `restored` goes back to the other liquid resources."""

    event: str
    drawn_on: date
    restored: Money
    unfinanced: Money
    reason: str


class CclfInstructionsWithdrawnNotice(Notice, type="cclf.instructions_withdrawn"):
    """What the member was told in the event's latest draw no longer holds."""

    event: str
    member: str
    drawn_on: date
    reason: str


class RepoNotice(Notice):
    transaction: str
    member: str
    security: str
    amount: Money


class CclfTransactionOpenedNotice(RepoNotice, type="cclf.transaction_opened"):
    """The member has bought securities from the corporation in a repo. It may resume one that it `reinstates`."""

    event: str
    security_class: str
    pricing_rate: Number
    termination_date: date
    purchase_date: date | None = None
    face_amount: Money | None = None
    reinstates: str | None = None


class CclfPurchasePostponedNotice(RepoNotice, type="cclf.purchase_postponed"):
    """A repo's Purchase Date has been closed, so it starts and ends later."""

    purchase_date: date
    termination_date: date


class CclfRepurchaseDueNotice(RepoNotice, type="cclf.repurchase_due"):
    """The corporation ends a repo, in whole or in part, and the member is to deliver the securities."""

    liquidating_trade: bool
    repurchase_date: date
    price_differential: Money
    repurchase_price: Money
    face_amount: Money | None = None


class CclfRepurchaseCancelledNotice(RepoNotice, type="cclf.repurchase_cancelled"):
    """A repurchase that was noticed will not take place."""

    repurchase_date: date
    reason: str


class CclfRepurchasedNotice(RepoNotice, type="cclf.repurchased"):
    """A repurchase has settled, or the repo is `void`. That frees as much of the member's Individual Total Amount."""

    days: int
    price_differential: Money
    repurchase_price: Money
    outstanding: Money
    face_amount: Money | None = None
    void: bool = False


class CclfEndingReversedNotice(RepoNotice, type="cclf.ending_reversed"):
    """A repurchase or close-out was recorded by mistake, and nothing is due under it."""

    ended_on: date
    price_differential: Money
    reason: str


class CclfTerminationApproachingNotice(RepoNotice, type="cclf.termination_approaching"):
    """A repo is near its termination date, with no repurchase arranged for `amount`."""

    termination_date: date


class CclfTransactionExpiredNotice(RepoNotice, type="cclf.transaction_expired"):
    """A repo was not repurchased by the end of its termination date."""

    termination_date: date
    price_differential: Money


class CclfHolderDefaultedNotice(RepoNotice, type="cclf.holder_defaulted"):
    """The corporation has ceased to act for the holder of a repo, which is an Event of Default under it."""

    cancelled: Money


class CclfHolderRestoredNotice(RepoNotice, type="cclf.holder_restored"):
    """The default of a repo's holder was rescinded, and the repo runs again."""

    termination_date: date


class CclfClosedOutNotice(RepoNotice, type="cclf.closed_out"):
    """A repo has been closed out. `due_to_member` is negative when the member owes."""

    price_differential: Money
    securities_value: Money
    due_to_member: Money
