"""The facts of the waterfall: what happened, and on which day. A correction changes these, and nothing else."""

from datetime import date
from typing import Literal

from backstop.contracts.base import Contract
from backstop.contracts.events.membership import DivisionLoss, Origin
from backstop.contracts.events.restatements import OffMarketLoss, ServiceLoss
from backstop.contracts.fields import Money


class Step(Contract):
    """An entry of the journal: a fact, or a working that followed from the facts before it."""

    day: date


class Fact(Step):
    """`holds` has, by book, the round that was in progress. No restatement opens the next before this fact."""

    holds: dict[str, int] = {}


class Declared(Fact):
    kind: Literal["declared"] = "declared"
    event: str
    defaulter: str | None
    event_periods: dict[str, date]


class Reported(Fact):
    kind: Literal["reported"] = "reported"
    report: int
    event: str
    origin: Origin
    losses: list[DivisionLoss]


class Passed(Fact):
    """The Corporate Contribution has done its part for these divisions of a report."""

    kind: Literal["passed"] = "passed"
    report: int
    event: str
    contributions: dict[str, Money]


class OffMarketReported(Fact):
    kind: Literal["off_market"] = "off_market"
    number: int
    event: str
    division: str
    loss: OffMarketLoss


class ServiceReported(Fact):
    kind: Literal["service"] = "service"
    number: int
    event: str
    division: str
    service: str
    loss: ServiceLoss


class Received(Fact):
    """A cross-guaranty or cross-margining receipt."""

    kind: Literal["received"] = "received"
    number: int
    event: str
    division: str
    amount: Money


class Recovered(Fact):
    kind: Literal["recovered"] = "recovered"
    event: str
    division: str
    amount: Money


class ToppedUp(Fact):
    """`purpose` is the one event that the Board's money is for, or "" for any."""

    kind: Literal["topped_up"] = "topped_up"
    number: int
    purpose: str
    amount: Money


class Withdrew(Fact):
    """Its `day` is the one on which the notice was received. `cap` stands if the member leaves the book's roster."""

    kind: Literal["withdrew"] = "withdrew"
    withdrawal: int
    member: str
    division: str
    service: str | None
    book: str
    effective_date: date
    cap: Money


class Voided(Fact):
    kind: Literal["voided"] = "voided"
    withdrawal: int
    member: str
    division: str


class Readmitted(Fact):
    kind: Literal["readmitted"] = "readmitted"
    member: str
    division: str
    repays: bool


class Reallocated(Fact):
    kind: Literal["reallocated"] = "reallocated"
    book: str
