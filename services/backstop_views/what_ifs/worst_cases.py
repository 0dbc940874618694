"""The most that each member pays as a survivor, over all divisions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from backstop.money import Cents
from backstop_views.what_ifs.stress import Case, Defaulters


class WorstCase(NamedTuple):
    """Of all cases, and then of the single defaults. A member that never pays has no defaulters."""

    member: str
    amount: Cents
    defaulters: Defaulters
    single_amount: Cents
    single_defaulter: str | None


class WorstCases:
    """Give it the singles first. Of equal cases the first is kept, so a pair is named only if it is worse."""

    def __init__(self, members: Sequence[str]) -> None:
        self._columns = {member: column for column, member in enumerate(members)}
        self._most = np.zeros(len(members), np.int64)
        self._causes: list[Defaulters] = [()] * len(members)
        self._single = self._most.copy(), list(self._causes)

    def take(self, case: Case) -> None:
        paid = case.charges.sum(axis=0)
        for defaulter in case.defaulters:
            if defaulter in self._columns:
                paid[self._columns[defaulter]] = 0
        for column in np.flatnonzero(paid > self._most):
            self._most[column], self._causes[column] = paid[column], case.defaulters
        if len(case.defaulters) == 1:
            self._single = self._most.copy(), list(self._causes)

    def __iter__(self) -> Iterator[WorstCase]:
        most, causes = self._single
        for member, at in self._columns.items():
            yield WorstCase(member, int(self._most[at]), self._causes[at], int(most[at]), next(iter(causes[at]), None))
