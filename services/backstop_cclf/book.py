"""The book of CCLF Events: their draws, and the repos that those opened."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop.contracts.events.cclf_financing import TransactionOpened
from backstop.money import Cents
from backstop_cclf.draws import Delivery


@dataclass
class Draw:
    """What one draw did, so that it can be undone. `restorable` lapses when the resources are recorded afresh."""

    drawn_on: date
    unfinanced_before: list[Delivery]
    instructed: list[str] = field(default_factory=list)
    transactions: list[str] = field(default_factory=list)
    from_resources: Cents = 0
    restorable: Cents = 0
    pricing_rate: Decimal = Decimal(0)
    ended: bool = False


@dataclass
class CclfEvent:
    declared_on: date
    pricing_rate: Decimal = Decimal(0)
    from_resources: Cents = 0
    unfinanced: list[Delivery] = field(default_factory=list)
    draws: list[Draw] = field(default_factory=list)
    earliest_reversed: date = date.max


@dataclass
class Ending:
    """A settled repurchase, or a close-out."""

    ended_on: date
    amount: Cents
    face: Cents | None
    price_differential: Cents


@dataclass
class Repo:
    """A CCLF Transaction. `called` is the part of what is outstanding whose repurchase has been noticed.

    `opened_on` is its Purchase Date, and `face` the face amount that is outstanding, if one was given.
    """

    terms: TransactionOpened
    opened_on: date
    outstanding: Cents
    called: Cents = 0
    differential_paid: Cents = 0
    warned: bool = False
    expired: bool = False
    holder_defaulted: bool = False
    closed_out: bool = False
    void: bool = False
    face: Cents | None = None
    endings: list[Ending] = field(default_factory=list)

    @property
    def uncalled(self) -> Cents:
        return self.outstanding - self.called
