"""A scenario's losses, taken through the former waterfall in the order of their reports."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss, LossReported, OffMarketLossReported
from backstop.money import Cents, changes
from backstop.rulebooks.clearing_fund import FormerRules
from backstop_allocation.queries import Figures, broker_limit
from backstop_membership.queries import State, average_deposits, losses_in_order
from backstop_views.former import rules


@dataclass
class Tally:
    """Who bore the losses, by division."""

    contribution: Counter[str] = field(default_factory=Counter)
    members: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    unallocated: Counter[str] = field(default_factory=Counter)
    met_by_later_money: Counter[str] = field(default_factory=Counter)


class FormerWaterfall:
    """There were no Event Periods, so the contribution, the equal assessment and the broker limit are by event."""

    def __init__(self, former: FormerRules, retained_earnings: Cents) -> None:
        self.former, self.retained_earnings, self.tally = former, retained_earnings, Tally()
        self._figures: dict[tuple[str, str], Figures] = {}
        self._for_members: Counter[tuple[str, str]] = Counter()
        self._available: dict[str, Cents] = {}
        self._assessed: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._charged: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def take_all(self, state: State) -> None:
        """Every loss as it finally stands. An event's counterparty figures count from its first report."""
        losses = list(losses_in_order(state))
        parts: dict[tuple[str, str], dict[int, DivisionLoss]] = defaultdict(dict)
        for place, report in enumerate(losses):
            for loss in report.losses if isinstance(report, LossReported) else ():
                parts[report.event, loss.division][place] = loss
        self._figures = {key: Figures.of(reports) for key, reports in parts.items()}
        for report in losses:
            self.take(state, report)

    def take(self, state: State, event: Event) -> None:
        if isinstance(event, OffMarketLossReported):
            self.tally.members[event.division].update(event.charges)
        elif isinstance(event, LossReported) and event.origin != "unpaid_allocation":
            # Those rules charged no defaulter, so there was no such unpaid share to charge again.
            contributions = self._contribute(event) if event.defaulter else {}
            for loss in event.losses:
                self._charge_members(state, event, loss, loss.remaining - contributions.get(loss.division, 0))

    def _contribute(self, report: LossReported) -> dict[str, Cents]:
        available = self._available.get(report.event, rules.corporate_contribution(self.retained_earnings, self.former))
        losses = {loss.division: loss.remaining for loss in report.losses}
        shares = rules.share_between_divisions(min(available, self.retained_earnings), losses)
        self._available[report.event] = available - sum(shares.values())
        self.retained_earnings -= sum(shares.values())
        self.tally.contribution.update(shares)
        return shares

    def _charge_members(self, state: State, report: LossReported, loss: DivisionLoss, amount: Cents) -> None:
        division = loss.division
        figures = self._figures.get((report.event, division)) or Figures.of({0: loss})
        before = self._for_members[report.event, division]
        self._for_members[report.event, division] += amount
        tier_two = changes(figures.charges(before), figures.charges(before + amount))
        amount = max(0, amount - sum(tier_two.values()))
        assessed, charged = self._assessed[report.event, division], self._charged[report.event, division]
        averages = average_deposits(state, division, state.events[report.event].declared_on, self.former)
        limits = {m: broker_limit(state.rulebook, division, state.members[division][m].kind) for m in averages}
        equal, rest = rules.assessments(
            amount,
            averages,
            {member: self.former.equal_assessment - assessed[member] if report.defaulter else 0 for member in averages},
            {member: amount if limit is None else limit - charged[member] for member, limit in limits.items()},
        )
        assessed.update(equal)
        charged.update(equal + rest)
        self.tally.members[division].update(equal + rest)
        self.tally.members[division].update(tier_two)
        self.tally.unallocated[division] += amount - equal.total() - rest.total()
