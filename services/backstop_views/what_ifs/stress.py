"""The waterfall for every single default and every pair, from where the house stands.

Both members of a pair default on one day. Their losses are then reported in the order of their ids.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from backstop.contracts.commands.losses import DeclareNonDefaultLoss
from backstop.contracts.events.membership import DivisionLoss, LossReported
from backstop.contracts.fields import LARGEST_AMOUNT
from backstop.failures import Unusable
from backstop.money import Cents
from backstop.runtime.simulation import Simulation
from backstop.service import Refusal
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.what_ifs.contributions import Contributions, Funds
from backstop_views.what_ifs.rehearsal import Rehearsal

Amounts = NDArray[np.int64]
StressLosses = Mapping[str, Mapping[str, Cents]]
Defaulters = tuple[str, ...]

CASES_AT_ONCE = 512


class Fall(NamedTuple):
    """One case in one division. `on_defaulters` is the part of `tier_one` that each is charged for the other."""

    division: str
    loss: Cents
    defaulters_resources: Cents
    contribution: Cents
    tier_one: Cents
    on_defaulters: Cents
    unallocated: Cents
    rounds: int


class Case(NamedTuple):
    """`charges` has a row for each of the test's `pools`, and a column for each of its `members`."""

    defaulters: Defaulters
    falls: list[Fall]
    charges: Amounts


class Threshold(NamedTuple):
    """A lone default in one division reaches `round` if its loss is above `loss_above`. None means that none does."""

    defaulter: str
    division: str
    stress_loss: Cents
    round: int
    loss_above: Cents | None


class StressTest:
    def __init__(self, house: Simulation, losses: StressLosses) -> None:
        """`losses` is by member and division, before the member's own resources."""
        allocation.check_sweepable(max(amount for own in losses.values() for amount in own.values()))
        self.losses, self.house = dict(sorted(losses.items())), Rehearsal(house)
        self.house.reach_business_day()
        self.day, self._event = self.house.membership.today, self.house.new_event()
        self.pools = self._pools(sorted({division for own in losses.values() for division in own}))
        self.members = sorted({member for pool in self.pools.values() for member in pool.members})
        columns = {member: column for column, member in enumerate(self.members)}
        self._columns = {name: [columns[member] for member in pool.members] for name, pool in self.pools.items()}
        self._weights = {
            name: membership.weight_of(self.house.membership, self._event, name, pool.book.roster)
            for name, pool in self.pools.items()
        }
        self._contributions = Contributions(self.house.contribution, allocation.board_money(self.house.allocation))
        self._reports = {member: self._report(member, own) for member, own in self.losses.items()}
        self._head = cache(self._head_of_waterfall)

    def __len__(self) -> int:
        return len(self.losses) * (len(self.losses) + 1) // 2

    def cases(self) -> Iterator[Case]:
        defaulters: Iterator[Defaulters] = chain(combinations(self.losses, 1), combinations(self.losses, 2))
        while batch := list(islice(defaulters, CASES_AT_ONCE)):
            yield from self._run(batch)

    def thresholds(self) -> Iterator[Threshold]:
        for member, own in self.losses.items():
            for division, stress_loss in sorted(own.items()):
                pool, flood = self.pools[division], self._report(member, {division: LARGEST_AMOUNT})
                if (above := pool.next_round_above(member)) is not None:
                    contribution, _ = self._contributions.apply(self._contributions.now, flood)
                    above += flood.losses[0].deposit_applied + contribution[division]
                yield Threshold(member, division, stress_loss, max(1, len(pool.book.rounds)) + 1, above)

    def _pools(self, divisions: list[str]) -> dict[str, "allocation.Pool"]:
        """Any event finds the Event Period that a default would, and the roster does not depend on who defaults."""
        house = self.house
        house.do(DeclareNonDefaultLoss.model_validate({"event": self._event, "divisions": divisions}))
        try:
            for frozen in membership.rosters_for(house.membership, self._event):
                house.deciders[ALLOCATION].evolve(frozen)
        except Refusal as refusal:
            raise Unusable(str(refusal)) from None
        periods = house.membership.events[self._event].event_periods
        return {name: allocation.pool(house.allocation, name, periods[name]) for name in divisions}

    def _report(self, member: str, losses: Mapping[str, Cents]) -> LossReported:
        parts = [
            DivisionLoss(
                division=division,
                event_period=self.pools[division].book.event_period,
                reported=amount,
                deposit_applied=min(amount, membership.own_resources(self.house.membership, member, division)),
                receipts_applied=0,
                claim=0,
                aggregate_average_rfd=self._weights[division],
            )
            for division, amount in sorted(losses.items())
            if amount
        ]
        return LossReported(event=self._event, defaulter=member, reported_on=self.day, origin="report", losses=parts)

    def _head_of_waterfall(self, funds: Funds, member: str) -> tuple[list[tuple[Cents, Cents, Cents]], Funds]:
        """For each division, the loss, the defaulter's resources and the contribution. Then the funds left."""
        report = self._reports[member]
        applied, left = self._contributions.apply(funds, report)
        heads = {loss.division: (loss.reported, loss.deposit_applied, applied[loss.division]) for loss in report.losses}
        return [heads.get(division, (0, 0, 0)) for division in self.pools], left

    def _heads(self, batch: Sequence[Defaulters]) -> Amounts:
        """By case, defaulter, division, and step of the waterfall."""
        heads = np.zeros((len(batch), 2, len(self.pools), 3), np.int64)
        for row, defaulters in enumerate(batch):
            funds = self._contributions.now
            for turn, member in enumerate(defaulters):
                heads[row, turn], funds = self._head(funds, member)
        return heads

    def _run(self, batch: Sequence[Defaulters]) -> Iterator[Case]:
        heads, figures = self._heads(batch), []
        charges = np.zeros((len(batch), len(self.pools), len(self.members)), np.int64)
        for place, (division, pool) in enumerate(self.pools.items()):
            turns = [pool.marked([(*case, None)[turn] for case in batch]) for turn in (0, 1)]
            ceased = turns[0] | turns[1]
            rounds = allocation.sweep(pool, ceased)
            for turn, defaulter in enumerate(turns):
                loss, resources, contribution = heads[:, turn, place].T
                rounds.report(loss - resources - contribution, defaulter)
            rounds.play_out()
            charges[:, place, self._columns[division]] = rounds.charges
            tails = rounds.charges.sum(1), (rounds.charges * ceased).sum(1), rounds.unallocated, rounds.last_round
            figures.append(np.column_stack([heads[:, :, place].sum(1), *tails]).tolist())
        for row, defaulters in enumerate(batch):
            falls = [Fall(division, *rows[row]) for division, rows in zip(self.pools, figures, strict=True)]
            yield Case(defaulters, [fall for fall in falls if fall.loss], charges[row])
