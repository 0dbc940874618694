"""What the rules made of the facts. A restatement throws these away, and works them out again."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from backstop.contracts.events.membership import DivisionLoss
from backstop.contracts.fields import Money
from backstop_allocation import facts
from backstop_allocation.facts import Step


class Met(Step):
    """Money in hand met what was not yet noticed: a `report` that waits for the contribution, or a book's `loss`.

    It is the Board's if it has a `purpose`, a receipt's if it has that number, and otherwise a recovery's.
    """

    kind: Literal["met"] = "met"
    event: str
    division: str
    amount: Money
    report: int | None = None
    book: str | None = None
    loss: int = 0
    purpose: str | None = None
    receipt: int | None = None


class Contributed(Step):
    """The corporation's part of one report in one division. `board` is by purpose."""

    kind: Literal["contributed"] = "contributed"
    report: int
    event: str
    division: str
    contribution: Money
    board: dict[str, Money]


class FiguresForeseen(Step):
    """A later report's counterparty figures count from here."""

    kind: Literal["figures_foreseen"] = "figures_foreseen"
    report: int
    event: str
    loss: DivisionLoss


class TierTwoShared(Step):
    kind: Literal["tier_two_shared"] = "tier_two_shared"
    event: str
    division: str
    changes: dict[str, Money]


class Queued(Step):
    """What is left for a book's members, to be shared as the rounds allow. A service's loss has no `report`."""

    kind: Literal["queued"] = "queued"
    book: str
    event: str
    report: int | None
    reported_on: date
    amount: Money


class InRound(Step):
    book: str
    round: int


class Opened(InRound):
    kind: Literal["opened"] = "opened"
    withdrawal_deadline: date


class Shared(InRound):
    """`spared` is how much more those who withdrew would have had of it."""

    kind: Literal["shared"] = "shared"
    loss: int
    shares: dict[str, Money]
    spared: dict[str, Money] = {}


class Left(InRound):
    """Nobody could be charged this much when the round was to open."""

    kind: Literal["left"] = "left"
    loss: int
    amount: Money
    spared: dict[str, Money] = {}


class Repaid(InRound):
    """A readmitted member takes over this much of a loss: from `others` in the round, or from the `unallocated`."""

    kind: Literal["repaid"] = "repaid"
    loss: int
    member: str
    others: dict[str, Money]
    unallocated: Money


class SparedSettled(Step):
    """A readmitted member owes nothing more for what its cap spared it."""

    kind: Literal["spared_settled"] = "spared_settled"
    member: str
    division: str


class Dated(Step):
    """The day on which each of a book's rounds opened, and its withdrawal deadline, as members were told."""

    kind: Literal["dated"] = "dated"
    book: str
    rounds: list[tuple[date, date]]


class CapFixed(Step):
    """From here, the member pays at most `room` more."""

    kind: Literal["cap_fixed"] = "cap_fixed"
    withdrawal: int
    member: str
    division: str
    service: str | None
    effective_date: date
    room: Money


class Withdrawn(Step):
    kind: Literal["withdrawn"] = "withdrawn"
    withdrawal: int
    member: str
    division: str
    last_rounds: dict[str, int]
    bound_through: date


class RecoveryCredited(Step):
    """`shares` has the corporation's under "". Those of the `redirected` go to their own defaults."""

    kind: Literal["recovery_credited"] = "recovery_credited"
    event: str
    division: str
    shares: dict[str, Money]
    redirected: dict[str, str] = {}


Entry = Annotated[
    facts.Declared
    | facts.Reported
    | facts.Passed
    | facts.OffMarketReported
    | facts.ServiceReported
    | facts.Received
    | facts.Recovered
    | facts.ToppedUp
    | facts.Withdrew
    | facts.Voided
    | facts.Readmitted
    | facts.Reallocated
    | Met
    | Contributed
    | FiguresForeseen
    | TierTwoShared
    | Queued
    | Opened
    | Shared
    | Left
    | Repaid
    | SparedSettled
    | Dated
    | CapFixed
    | Withdrawn
    | RecoveryCredited,
    Field(discriminator="kind"),
]
