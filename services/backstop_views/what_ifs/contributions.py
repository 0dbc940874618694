"""The corporation's money for one default after another, by the services' own rules."""

from datetime import date

from backstop.contracts.events.membership import LossReported
from backstop.money import Cents
from backstop_allocation import queries as allocation
from backstop_contribution import queries as contribution
from backstop_views.what_ifs.rehearsal import no_capital

# The contribution's windows, and what the Board has added.
Funds = tuple[contribution.Windows, Cents]


class Contributions:
    """All that one loss leaves to the next is the funds, and most losses leave the same: all of them, or none."""

    def __init__(self, state: contribution.State, board: Cents = 0) -> None:
        self._state = state
        self.now: Funds = contribution.windows(state), board

    def apply(self, funds: Funds, report: LossReported) -> tuple[dict[str, Cents], Funds]:
        """The contribution in each division, and the funds that are left."""
        needs = {loss.division: contribution.Need.of(loss) for loss in report.losses}
        tried = contribution.try_report(self._state, funds[0], needs)
        if isinstance(tried, date):
            raise no_capital(tried)
        own, windows = tried
        unmet = {division: need.remaining - own.get(division, 0) for division, need in needs.items()}
        board = allocation.board_shares(funds[1], unmet, {division: need.weight for division, need in needs.items()})
        return {name: own.get(name, 0) + board[name] for name in needs}, (windows, funds[1] - sum(board.values()))
