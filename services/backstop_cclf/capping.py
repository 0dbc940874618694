"""The history that a member would have had if it had held its daily Liquidity Need to a limit."""

from backstop.money import Cents
from backstop_cclf.needs import History, Obligations


def capped(history: History, member: str, cap: Cents) -> History:
    """Everyone else's days stay as they were."""
    return {
        day: members | {member: _within(members[member], cap)} if member in members else members
        for day, members in history.items()
    }


def _within(obligations: Obligations, cap: Cents) -> Obligations:
    """A member can choose to buy less, but not what it is marked to market, so the cut falls on its Receives."""
    excess = max(obligations.liquidity_need - cap, 0)
    return obligations._replace(receive=max(obligations.receive - excess, 0))
