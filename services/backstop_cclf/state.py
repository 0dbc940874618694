"""What cclf knows."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from backstop.contracts.events.cclf import FacilitySized, Sizing
from backstop.contracts.events.cclf_financing import RepurchaseNoticed, TransactionOpened
from backstop.contracts.events.cclf_readiness import DutyLapsed
from backstop.money import Cents
from backstop.rulebooks.cclf import CclfRules
from backstop.service import HouseState, Refusal
from backstop_cclf.draws import Delivery
from backstop_cclf.needs import Families, History, family_of


@dataclass
class Member:
    tier: int
    family: str | None
    since: date
    ends_on: date | None = None
    defaulted: bool = False
    financed: Cents = 0
    attested_on: date | None = None
    attestation_demanded_by: date | None = None
    reviewed_on: date | None = None
    review_satisfactory: bool = True

    def lends_on(self, day: date) -> bool:
        belongs = self.since <= day and (self.ends_on is None or day < self.ends_on)
        return belongs and self.tier == 1 and not self.defaulted


@dataclass
class IssuedSizing:
    sized: FacilitySized
    issued_on: date
    effective_on: date
    status: Literal["pending", "in effect", "replaced", "superseded"] = "pending"

    @property
    def from_monitoring(self) -> bool:
        return self.sized.basis == "daily_monitoring"


@dataclass
class CclfEvent:
    declared_on: date
    pricing_rate: Decimal = Decimal(0)
    from_resources: Cents = 0
    unfinanced: list[Delivery] = field(default_factory=list)


@dataclass
class Repo:
    """A CCLF Transaction. `called` is the part of what is outstanding whose repurchase has been noticed."""

    terms: TransactionOpened
    opened_on: date
    outstanding: Cents
    called: Cents = 0
    differential_paid: Cents = 0
    warned: bool = False
    expired: bool = False
    holder_defaulted: bool = False
    closed_out: bool = False

    @property
    def uncalled(self) -> Cents:
        return self.outstanding - self.called


@dataclass
class OperationalTest:
    held_on: date
    absent: list[str]


@dataclass
class State(HouseState):
    members: dict[str, Member] = field(default_factory=dict)
    history: History = field(default_factory=dict)

    sizings: dict[int, IssuedSizing] = field(default_factory=dict)
    in_effect: int | None = None
    operative_since: date = date.max
    next_reset: date = date.max
    assessed_on: date = date.min
    reported_on: date = date.min

    # Every loss event, with its defaulter if it is a default in the CCLF's division.
    defaulters: dict[str, str | None] = field(default_factory=dict)
    liquid_resources: Cents = 0
    events: dict[str, CclfEvent] = field(default_factory=dict)
    repos: dict[str, Repo] = field(default_factory=dict)
    repurchases_noticed: int = 0
    repurchases_due: list[RepurchaseNoticed] = field(default_factory=list)

    tests: dict[str, OperationalTest] = field(default_factory=dict)
    lapses: list[DutyLapsed] = field(default_factory=list)

    @property
    def rules(self) -> CclfRules:
        if self.rulebook.cclf is None:
            raise Refusal(f"{self.rulebook.corporation} has no CCLF: it is a facility of FICC's GSD")
        return self.rulebook.cclf

    @property
    def sizing(self) -> Sizing:
        if self.in_effect is None:
            waiting = [f"the first takes effect on {issued.effective_on}" for issued in self.pending_sizings()]
            raise Refusal(f"no CCLF sizing is in effect: {waiting[0] if waiting else 'send cclf.size first'}")
        return self.sizings[self.in_effect].sized.sizing

    def pending_sizings(self) -> list[IssuedSizing]:
        """In the order in which they will take effect."""
        pending = (issued for issued in self.sizings.values() if issued.status == "pending")
        return sorted(pending, key=lambda issued: issued.effective_on)

    def families(self) -> Families:
        return {name: family_of(name, member.family) for name, member in self.members.items()}

    def lenders(self, day: date) -> list[str]:
        return sorted(name for name, member in self.members.items() if member.lends_on(day))

    def room(self, name: str) -> Cents:
        """What a member can still be made to lend, after the repos of all CCLF Events (GSD Rule 22A §2a(b)(i)(F))."""
        member, share = self.members[name], self.sizing.shares.get(name)
        return max(share.total - member.financed, 0) if share and member.lends_on(self.today) else 0

    def open_repos(self) -> list[Repo]:
        return [repo for repo in self.repos.values() if repo.outstanding]
