"""One day of a backtest."""

from datetime import date
from typing import NamedTuple

from backstop.money import Cents


class TestedDay(NamedTuple):
    day: date
    var: Cents
    loss: Cents

    @property
    def deficiency(self) -> Cents:
        return max(0, self.loss - self.var)
