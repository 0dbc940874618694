"""Notices about a CCLF Event and its repos."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.events.cclf_financing import Instruction
from backstop.contracts.fields import Money, Number


class CclfEventDeclaredNotice(Notice, type="cclf.event_declared", audience="all"):
    """The Important Notice of a CCLF Event."""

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


class RepoNotice(Notice):
    transaction: str
    member: str
    security: str
    amount: Money


class CclfTransactionOpenedNotice(RepoNotice, type="cclf.transaction_opened"):
    """The member has bought securities from the corporation in a repo."""

    event: str
    security_class: str
    pricing_rate: Number
    termination_date: date


class CclfRepurchaseDueNotice(RepoNotice, type="cclf.repurchase_due"):
    """The corporation ends a repo, in whole or in part, and the member is to deliver the securities."""

    liquidating_trade: bool
    repurchase_date: date
    price_differential: Money
    repurchase_price: Money


class CclfRepurchasedNotice(RepoNotice, type="cclf.repurchased"):
    """A repurchase has settled, and freed as much of the member's Individual Total Amount."""

    days: int
    price_differential: Money
    repurchase_price: Money
    outstanding: Money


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


class CclfClosedOutNotice(RepoNotice, type="cclf.closed_out"):
    """A repo has been closed out. `due_to_member` is negative when the member owes."""

    price_differential: Money
    securities_value: Money
    due_to_member: Money
