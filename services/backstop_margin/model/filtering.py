"""The minimum margin: a historical simulation filtered by the portfolio's own volatility. The model is ours.

The volatility is the root of a weighted sum of a fast and a slow mean of the squared daily losses on today's DV01s,
each starting from the mean of the first days.
"""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil, fsum

import numpy as np

from backstop.money import Cents
from backstop.risk_factors import UNITS, Dv01s
from backstop_margin.model.discounting import Floats
from backstop_margin.model.history import Flags, History, Integers

# docs/margin.md says on which portfolios these were chosen, and how they do on others.
_FAST_DECAY, _SLOW_DECAY, _SLOW_WEIGHT = 0.94, 0.997, 0.25
_SEED_DAYS = 30
# Yields are published in whole basis points, so a quieter spell than this is only their rounding.
_LEAST_BASIS_POINTS = 0.25


class FilteredSimulation:
    """Each scenario's loss, over the volatility known as it began and times the volatility known today."""

    def __init__(self, history: History, dv01s: Dv01s) -> None:
        cents = {factor: dv01 / (UNITS // 100) for factor, dv01 in sorted(dv01s.items()) if dv01}
        self._history = history
        losses, self._known = _losses(history, cents)
        daily, seen = _losses(history.daily, cents)
        squares = (daily * daily)[seen]
        seed = fsum(squares[:_SEED_DAYS].tolist()) / _SEED_DAYS
        fast, slow = (_averaged(squares, seed, decay) for decay in (_FAST_DECAY, _SLOW_DECAY))
        least = _LEAST_BASIS_POINTS * max(map(abs, cents.values()), default=1)
        volatility = np.maximum(np.sqrt((1 - _SLOW_WEIGHT) * fast + _SLOW_WEIGHT * slow), least)
        # Entry `i` has seen the changes up to curve `i`, and one across a gap leaves it as it was.
        self._volatility = volatility[np.concatenate([[0], np.cumsum(seen)])]
        self._scaled = losses / self._volatility[: len(losses)]

    def var(self, starts: Integers, day: date, confidence: Decimal) -> Cents:
        """By the same rank as the model's, of the same scenarios."""
        if not self._known[starts].any():
            return 0
        start, _, today = self.deciding_scenario(starts, day, confidence)
        return max(0, round(float(self._scaled[start] * today)))

    def deciding_scenario(self, starts: Integers, day: date, confidence: Decimal) -> tuple[int, float, float]:
        """The curve from which it runs, the daily volatility in cents as it began, and that of the day."""
        starts = starts[self._known[starts]]
        place = ceil(Fraction(confidence) * len(starts)) - 1
        start = int(starts[np.argpartition(self._scaled[starts], place)[place]])
        return start, float(self._volatility[start]), float(self._volatility[self._history.curves_by(day) - 1])


def _losses(history: History, cents: dict[str, float]) -> tuple[Floats, Flags]:
    """Added a factor at a time, since a matrix product's order of addition differs between machines."""
    count = max(0, len(history.days) - history.horizon)
    losses, known = np.zeros(count), np.ones(count, dtype=np.bool_)
    for factor, dv01 in cents.items():
        losses += history.basis_points(factor) * dv01
        known &= history.changes(factor).known
    return losses, known


def _averaged(squares: Floats, seed: float, decay: float) -> Floats:
    """Each mean is `decay` times the last, plus the rest of the new square. Every pass doubles how far back it sees."""
    means, reach = np.concatenate([[seed], (1 - decay) * squares]), 1
    while reach < len(means):
        means[reach:] += decay * means[:-reach]
        reach, decay = 2 * reach, decay * decay
    return means
