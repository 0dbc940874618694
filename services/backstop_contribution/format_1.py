"""Reading what format 1 recorded, in which contribution spent the Board's money itself."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import Contributed, ContributionApplied, EarlierUse, TopUpsHandedOver
from backstop.contracts.events.editions import EditionBegan
from backstop.service import Evolve
from backstop_contribution.events import LossCleared
from backstop_contribution.ledger import board_account, loss_account
from backstop_contribution.sharing import reductions
from backstop_contribution.state import State

evolve = Evolve[State]()


@evolve
def _applied(state: State, event: ContributionApplied) -> None:
    if own := event.amount - event.from_board:
        state.applying[event.division] = own
    for purpose in (event.event, None) if event.from_board else ():
        spent = state.spent.get(board_account(purpose), {}).get(loss_account(event.division, event.event_period), 0)
        for use in state.earlier_uses:
            same = (use.event, use.division) == (purpose, event.division)
            if same and state.reports[use.report - 1].needs[use.division].event_period == event.event_period:
                spent -= use.amount
        if spent:
            report = len(state.contributed) + 1
            state.earlier_uses.append(EarlierUse(report=report, division=event.division, event=purpose, amount=spent))


@evolve
def _cleared(state: State, event: LossCleared) -> None:
    report, amounts, state.applying = len(state.contributed) + 1, state.applying, {}
    waited = report <= state.waited_through
    state.contributed.append(Contributed(report=report, day=state.today, waited=waited, amounts=amounts))


def hand_over(state: State, began: EditionBegan) -> Iterator[Event]:
    if began.previous == 1 and (state.top_ups or state.windows):
        yield TopUpsHandedOver(top_ups=state.top_ups, uses=state.earlier_uses, reductions=reductions(state.windows))
