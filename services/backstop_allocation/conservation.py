"""The check, made after each decision that moves a loss, that no cent is unaccounted for."""

from backstop_allocation.state import State, Waterfall


def accounted_for(fall: Waterfall) -> int:
    waiting = fall.awaiting_general_waterfall + fall.awaiting_contribution + fall.awaiting_round
    return fall.defaulters_resources + fall.contribution + sum(fall.charges.values()) + waiting + fall.unallocated


def check_conservation(state: State, _: object) -> tuple[()]:
    """A failure stops the service, with nothing committed."""
    for division, waterfalls in state.waterfalls.items():
        for event, fall in waterfalls.items():
            if fall.reported != accounted_for(fall):
                raise ArithmeticError(f"the {division} loss of {event} is not conserved")
        charged = sum(sum(fall.charges.values()) for fall in waterfalls.values())
        if charged != sum(account.charged for account in state.accounts.get(division, {}).values()):
            raise ArithmeticError(f"the {division} notices do not sum to what was allocated")
    return ()
