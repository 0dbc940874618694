"""What contribution publishes."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.events.membership import DivisionLoss
from backstop.contracts.events.restatements import LossesRestated
from backstop.contracts.fields import Money
from backstop.topology import CONTRIBUTION


class CapitalFigureAwaited(Event, type="contribution.capital_awaited", publisher=CONTRIBUTION):
    event: str
    quarter_end: date


class BoardToppedUp(Event, type="contribution.topped_up", publisher=CONTRIBUTION):
    """Allocation spends it, since only allocation knows what waits. One with no `number` is handed over later."""

    amount: Money
    event: str | None
    resolution: str
    number: int = 0


class CapitalDiffers(Event, type="contribution.capital_differs", publisher=CONTRIBUTION):
    quarter_end: date
    used: Money
    recorded: Money


class Reduction(Contract):
    """`remaining` is all that periods beginning by `until` can have. One that is `undone` no longer limits them."""

    until: date
    remaining: Money
    undone: bool = False


class Contributed(Contract):
    """The contribution to one report, by division. One that `waited` for a capital figure had it later."""

    report: int
    day: date
    waited: bool
    amounts: dict[str, Money]


class ReportPassedOn(Event, type="contribution.report_passed_on", publisher=CONTRIBUTION):
    contributed: Contributed
    reductions: list[Reduction]


class ContributionRestated(Event, type="contribution.restated", publisher=CONTRIBUTION):
    """What changed above, and what that changed here. `waiting` are reports that now wait for a capital figure."""

    restated: LossesRestated
    contributed: list[Contributed]
    waiting: list[int]
    top_ups: dict[int, Money]
    reductions: list[Reduction]


class EarlierTopUp(Contract):
    """`after` reports had been passed on when it came."""

    number: int
    day: date
    after: int
    amount: Money
    event: str | None


class EarlierUse(Contract):
    report: int
    division: str
    event: str | None
    amount: Money


class TopUpsHandedOver(Event, type="contribution.top_ups_handed_over", publisher=CONTRIBUTION):
    """The Board's money of format 1, which contribution spent itself. It is sent once."""

    top_ups: list[EarlierTopUp]
    uses: list[EarlierUse]
    reductions: list[Reduction]


class ContributionApplied(Event, type="contribution.applied", publisher=CONTRIBUTION):
    """Of format 1. Allocation now publishes `ContributionUsed`."""

    event: str
    division: str
    event_period: date
    amount: Money
    from_board: Money
    remaining: Money
    reduced_until: date | None


class LossPassedOn(Event, type="contribution.loss_passed_on", publisher=CONTRIBUTION):
    """Of format 1: one division of a `ReportPassedOn`, whose `contribution` includes the Board's money."""

    event: str
    reported_on: date
    loss: DivisionLoss
    contribution: Money


class FigureRevised(Event, type="contribution.figure_revised", publisher=CONTRIBUTION):
    """A capital figure, or the total of the Board's top-ups. `what` is in words."""

    what: str
    was: Money
    amount: Money
    reason: str
