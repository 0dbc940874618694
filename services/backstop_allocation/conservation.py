"""The check, made after each decision that moves a loss, that no cent is unaccounted for."""

from backstop_allocation.plan import Waterfall
from backstop_allocation.state import State


def accounted_for(fall: Waterfall) -> int:
    waiting = fall.awaiting_general_waterfall + fall.awaiting_contribution + fall.awaiting_round
    met = fall.defaulters_resources + fall.contribution + fall.met_by_recoveries
    return met + sum(fall.charges.values()) + waiting + fall.unallocated


def check_conservation(state: State) -> None:
    """A failure stops the service, with nothing committed."""
    for division, event, fall in state.plan.falls():
        if fall.reported != accounted_for(fall):
            raise ArithmeticError(f"the {division} loss of {event} is not conserved")
    for division, accounts in state.accounts.items():
        charged = sum(sum(fall.charges.values()) for fall in state.waterfalls.get(division, {}).values())
        if charged != sum(account.charged for account in accounts.values()):
            raise ArithmeticError(f"the {division} notices do not sum to what was allocated")
