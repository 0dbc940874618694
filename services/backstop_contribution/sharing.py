"""Putting the Corporate Contribution against losses, in their order (GSD Rule 4 §7a; NSCC Rule 4 §5)."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from backstop.calendar import quarter_end_before
from backstop.contracts.events.contribution import Contributed, Reduction
from backstop.money import Cents, round_half_up
from backstop.splits import share_between_divisions
from backstop_contribution.state import Figure, Need, State, Window


class Draw(NamedTuple):
    """One report's use of one window. `available` is what the window had left, and `needs` those that shared it."""

    window: int
    available: Cents
    needs: dict[str, Need]
    amounts: dict[str, Cents]


class Fund:
    """The contribution as reports use it up. A new report starts from the house's windows, a restatement from none."""

    def __init__(self, state: State, windows: Sequence[Window] = ()) -> None:
        self._state, self.windows = state, list(windows)
        self.contributed: list[Contributed] = []
        self.draws: dict[int, list[Draw]] = {}
        self.funded_from: dict[int, Figure] = {}
        self.used: dict[date, Cents] = {}
        self.awaited: date | None = None

    def pass_on(self, first: int, last: int, figures: Sequence[Figure], day: date, waited: bool) -> None:
        """Take these reports in turn, as far as the first that needs a capital figure not among those given."""
        for number in range(first, last + 1):
            report = self._state.reports[number - 1]
            if (draws := self.take(report.needs, self._state.met.get(number, {}), figures, day)) is None:
                return
            amounts = {division: amount for draw in draws for division, amount in draw.amounts.items()}
            self.contributed.append(Contributed(report=number, day=day, waited=waited, amounts=amounts))
            self.draws[number] = draws

    def take(
        self, needs: Mapping[str, Need], met: Mapping[str, Cents], figures: Sequence[Figure], day: date
    ) -> list[Draw] | None:
        """None if it must wait. It waits for the figure even if money in hand has `met` it since."""
        self.awaited = None
        unmet = {d: need._replace(remaining=max(0, need.remaining - met.get(d, 0))) for d, need in needs.items()}
        if outside := [d for d, need in needs.items() if need.remaining and window_for(self.windows, need) is None]:
            quarter_end = quarter_end_before(min(needs[division].event_period for division in outside))
            figure = next((figure for figure in reversed(figures) if figure.quarter_end == quarter_end), None)
            if figure is None:
                self.awaited = quarter_end
                return None
            if any(unmet[division].remaining for division in outside):
                self.used.setdefault(quarter_end, figure.amount)
                self._open_window(figure, day)
        inside: dict[int, dict[str, Need]] = {}
        for division, need in unmet.items():
            if need.remaining and (window := window_for(self.windows, need)):
                inside.setdefault(window, {})[division] = need
        return [self._draw(window, inside[window]) for window in sorted(inside)]

    def _open_window(self, figure: Figure, day: date) -> None:
        """Set aside a fresh contribution. One that was first used on this day before keeps its noticed last day."""
        rules = self._state.rulebook.loss_allocation
        if whole := corporate_contribution(figure.amount, rules.contribution_share.value):
            noticed = [window.last_day for window in self._state.windows if window.first_use == day]
            self.windows.append(Window(day, max([last_day(self._state, day), *noticed]), whole, whole))
            self.funded_from[len(self.windows)] = figure

    def _draw(self, number: int, needs: dict[str, Need]) -> Draw:
        window = self.windows[number - 1]
        losses, weights = (
            {d: need.remaining for d, need in needs.items()},
            {d: need.weight for d, need in needs.items()},
        )
        amounts = share_between_divisions(window.left, losses, weights)
        self.windows[number - 1] = window._replace(left=window.left - sum(amounts.values()))
        return Draw(number, window.left, needs, amounts)


def corporate_contribution(capital_requirement: Cents, share: Decimal) -> Cents:
    return round_half_up(capital_requirement * Fraction(share))


def last_day(state: State, first_use: date) -> date:
    return state.calendar.after(first_use, state.rulebook.loss_allocation.contribution_window_days.value)


def window_for(windows: Sequence[Window], need: Need) -> int | None:
    """A period is inside a window if its first day is. Later uses do not restart the count."""
    return next((number for number, window in enumerate(windows, 1) if need.event_period <= window.last_day), None)


def reductions(windows: Sequence[Window]) -> list[Reduction]:
    return [Reduction(until=window.last_day, remaining=window.left) for window in windows]


def from_the_start(state: State) -> Fund:
    """Every report and capital figure again, in the order in which they came."""
    fund, known = Fund(state), 0
    for reported in range(len(state.reports) + 1):
        if reported and len(fund.contributed) == reported - 1:
            fund.pass_on(reported, reported, state.figures[:known], state.reports[reported - 1].day, waited=False)
        while known < len(state.figures) and state.figures[known].after == reported:
            known += 1
            figures = state.figures[:known]
            fund.pass_on(len(fund.contributed) + 1, reported, figures, figures[-1].day, waited=True)
    return fund
