"""The Corporate Contribution to one default after another, by contribution's own rule."""

from dataclasses import replace

from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import LossReported
from backstop.money import Cents
from backstop.runtime.decider import Dated, Decider, Output
from backstop_console.what_ifs.rehearsal import check_capital
from backstop_contribution.ledger import board_account, contribution_account
from backstop_contribution.service import service
from backstop_contribution.state import State

Funds = tuple[Cents, ...]


class Contributions:
    """All that one loss leaves to the next is the funds, and most losses leave the same: all of them, or none."""

    def __init__(self, state: State) -> None:
        self.now = _funds(state)
        self._states = {self.now: state}

    def apply(self, funds: Funds, report: LossReported) -> tuple[dict[str, Cents], Funds]:
        """The contribution in each division, and the funds that are left."""
        before = self._states[funds]
        state = replace(before, balances=dict(before.balances), windows=dict(before.windows), waiting=[*before.waiting])
        outputs: list[Output] = []
        Decider(service, state).decide(report, LossReported, outputs)
        check_capital(outputs)
        left = _funds(state)
        self._states.setdefault(left, state)
        events = (output.event for output in outputs if isinstance(output, Dated))
        return {event.loss.division: event.contribution for event in events if isinstance(event, LossPassedOn)}, left


def _funds(state: State) -> Funds:
    return tuple(map(state.balance, (board_account(None), *map(contribution_account, state.windows))))
