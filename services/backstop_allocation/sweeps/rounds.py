"""Allocation's `rounds.allocate` for many cases at once. Seeded tests hold it equal to that rule, to the cent."""

from typing import NamedTuple

import numpy as np

from backstop_allocation.sweeps.limits import MOST_ROUNDS, check_size, too_many_rounds
from backstop_allocation.sweeps.pool import Pool
from backstop_allocation.sweeps.splits import Amounts, Flags, split_within


class _Loss(NamedTuple):
    waiting: Amounts
    sharing: Flags
    is_new: bool


class Rounds:
    """The rounds of each case. `charges`, `unallocated` and `last_round` cover the new losses alone."""

    def __init__(self, pool: Pool, ceased: Flags) -> None:
        self._pool, self._ceased, cases = pool, ceased, len(ceased)
        self.charges = np.zeros(ceased.shape, np.int64)
        self.unallocated, self.last_round = np.zeros(cases, np.int64), np.zeros(cases, np.int64)
        self._round, self._is_closed = np.full(cases, len(pool.book.rounds)), np.full(cases, pool.is_closed)
        self._under_caps, self._allowance = np.tile(pool.under_caps, (cases, 1)), np.tile(pool.allowance, (cases, 1))
        self._losses: list[_Loss] = []
        for loss in pool.book.losses:
            if loss.waiting:
                check_size(loss.waiting)
                defaulter = pool.state.waterfalls[pool.book.division][loss.event].defaulter
                sharing = pool.sharing(pool.marked([defaulter]), ceased) if defaulter else np.ones_like(ceased)
                self._losses.append(_Loss(np.full(cases, loss.waiting), sharing, is_new=False))

    def report(self, amounts: Amounts, defaulters: Flags) -> None:
        self._losses.append(_Loss(amounts.copy(), self._pool.sharing(defaulters, self._ceased), is_new=True))
        self._fill(self._round > 0)
        self._open_next()

    def play_out(self) -> None:
        for _ in range(MOST_ROUNDS):
            if not any(loss.waiting.any() for loss in self._losses if loss.is_new):
                return
            self._is_closed[:] = True
            self._open_next()
        raise too_many_rounds()

    def _open_next(self) -> None:
        opening = np.zeros_like(self._is_closed)
        for loss in self._losses:
            cases = np.flatnonzero(self._is_closed & (loss.waiting > 0))
            in_next = self._round[cases, None] < self._pool.last_round
            stranded = cases[~(loss.sharing[cases] & in_next & (self._allowance[cases] > 0)).any(axis=1)]
            if loss.is_new:
                self.unallocated[stranded] += loss.waiting[stranded]
            loss.waiting[stranded] = 0
            opening |= self._is_closed & (loss.waiting > 0)
        self._round[opening] += 1
        self._under_caps[opening], self._is_closed[opening] = self._pool.caps, False
        self._fill(opening)

    def _fill(self, chosen: Flags) -> None:
        for loss in self._losses:
            cases = np.flatnonzero(chosen & (loss.waiting > 0))
            in_round = loss.sharing[cases] & (self._round[cases, None] <= self._pool.last_round)
            room = np.minimum(self._under_caps[cases], self._allowance[cases]) * in_round
            shares = split_within(loss.waiting[cases], self._pool.weights, room)
            loss.waiting[cases] -= shares.sum(axis=1)
            self._under_caps[cases] -= shares
            self._allowance[cases] -= shares
            if loss.is_new:
                self.charges[cases] += shares
                reached = cases[shares.any(axis=1)]
                self.last_round[reached] = self._round[reached]
