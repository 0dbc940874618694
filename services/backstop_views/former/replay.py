"""A scenario's losses, taken through the former waterfall as they are reported."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from backstop.contracts.base import Event
from backstop.contracts.events.membership import DivisionLoss, LossReported, OffMarketLossReported
from backstop.money import Cents
from backstop.rulebooks.clearing_fund import FormerRules
from backstop.splits import through_joint_accounts
from backstop_allocation.queries import broker_limit, tier_two_shares
from backstop_membership.queries import State, average_deposits
from backstop_views.former import rules


@dataclass
class Tally:
    """Who bore the losses, by division."""

    contribution: Counter[str] = field(default_factory=Counter)
    members: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    unallocated: Counter[str] = field(default_factory=Counter)


class FormerWaterfall:
    """There were no Event Periods, so the contribution, the equal assessment and the broker limit are by event."""

    def __init__(self, former: FormerRules, retained_earnings: Cents) -> None:
        self.former, self.retained_earnings, self.tally = former, retained_earnings, Tally()
        self._available: dict[str, Cents] = {}
        self._assessed: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._charged: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def take(self, state: State, event: Event) -> None:
        if isinstance(event, OffMarketLossReported):
            self.tally.members[event.division].update(event.charges)
        elif isinstance(event, LossReported):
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
        tier_two = tier_two_shares(amount, loss.tier_two_losses, loss.counterparty_losses)
        amount -= sum(tier_two.values())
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
        self.tally.members[division].update(
            equal + rest + Counter(through_joint_accounts(tier_two, loss.joint_accounts))
        )
        self.tally.unallocated[division] += amount - equal.total() - rest.total()
