"""The Corporate Contribution to one default after another, by contribution's own rule."""

from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import LossReported
from backstop.money import Cents
from backstop.runtime.decider import Dated, Decider, Output
from backstop_contribution import queries as contribution
from backstop_contribution.queries import Funds, State
from backstop_contribution.service import service
from backstop_views.what_ifs.rehearsal import check_capital


class Contributions:
    """All that one loss leaves to the next is the funds, and most losses leave the same: all of them, or none."""

    def __init__(self, state: State) -> None:
        self.now = contribution.funds(state)
        self._states = {self.now: state}

    def apply(self, funds: Funds, report: LossReported) -> tuple[dict[str, Cents], Funds]:
        """The contribution in each division, and the funds that are left."""
        state = contribution.fork(self._states[funds])
        outputs: list[Output] = []
        Decider(service, state).decide(report, LossReported, outputs)
        check_capital(outputs)
        left = contribution.funds(state)
        self._states.setdefault(left, state)
        events = (output.event for output in outputs if isinstance(output, Dated))
        return {event.loss.division: event.contribution for event in events if isinstance(event, LossPassedOn)}, left
