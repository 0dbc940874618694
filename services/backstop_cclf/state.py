"""What cclf knows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from backstop.contracts.events.cclf import FacilitySized, Sizing
from backstop.contracts.events.cclf_financing import RepurchaseNoticed
from backstop.contracts.events.cclf_readiness import DutyLapsed
from backstop.money import Cents
from backstop.rulebooks.cclf import CclfRules
from backstop.service import HouseState, Refusal
from backstop_cclf.book import CclfEvent, Repo
from backstop_cclf.draws import Delivery
from backstop_cclf.needs import Families, History, Obligations, family_of

BETWEEN_RESETS = ("daily_monitoring", "correction")


def _in_cents(history: History) -> dict[str, dict[str, tuple[int, ...]]]:
    return {str(day): {name: tuple(owed) for name, owed in members.items()} for day, members in history.items()}


def _from_cents(kept: dict[str, dict[str, Any]]) -> History:
    return {
        date.fromisoformat(day): dict(zip(members, map(Obligations._make, members.values()), strict=True))
        for day, members in kept.items()
    }


# A year has 165,000 amounts, and every preview of a default reads them. As dollars they take four times as long.
_KeptHistory = Annotated[History, PlainSerializer(_in_cents), PlainValidator(_from_cents)]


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
    netting: bool = True
    became_netting_on: date = date.min

    def lends_on(self, day: date) -> bool:
        belongs = self.since <= day and (self.ends_on is None or day < self.ends_on)
        return belongs and self.netting and not self.defaulted


@dataclass
class IssuedSizing:
    sized: FacilitySized
    issued_on: date
    effective_on: date
    status: Literal["pending", "in effect", "replaced", "superseded", "cancelled"] = "pending"

    @property
    def from_monitoring(self) -> bool:
        return self.sized.basis == "daily_monitoring"

    @property
    def is_reset(self) -> bool:
        """Whether it begins a Reset Period."""
        return self.sized.basis not in BETWEEN_RESETS


@dataclass
class OperationalTest:
    held_on: date
    absent: list[str]


@dataclass
class State(HouseState):
    members: dict[str, Member] = field(default_factory=dict)
    history: _KeptHistory = field(default_factory=dict)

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

    last_reset: date = date.min
    reset_months: int | None = None
    # The lost commitments that operations have been told of, under the sizing in effect.
    reported_lost: dict[str, Cents] = field(default_factory=dict)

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

    def callable_total(self) -> Cents:
        """What all members together can still be made to lend."""
        return sum(map(self.room, self.sizing.shares))

    def lost(self, sizing: Sizing, day: date) -> dict[str, Cents]:
        """The amounts of those who share a sizing and do not lend on a day."""
        shares = sizing.shares.items()
        return {name: share.total for name, share in shares if share.total and not self.members[name].lends_on(day)}

    def financeable(self, deliveries: Iterable[Delivery]) -> list[Delivery]:
        """Only a non-defaulting member is a Direct Affected Member (SR-FICC-2017-002, Item 3(a), Part B.2)."""
        return [delivery for delivery in deliveries if not self.members[delivery.member].defaulted]

    def open_repos(self) -> list[Repo]:
        return [repo for repo in self.repos.values() if repo.outstanding]
