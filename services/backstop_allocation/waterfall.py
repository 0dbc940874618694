"""The members' end of the waterfall: Tier Two, then Tier One."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import LossPassedOn
from backstop_allocation.demands import issue_directly
from backstop_allocation.events import LossQueued, TierTwoCharged
from backstop_allocation.rounds import allocate
from backstop_allocation.state import State
from backstop_allocation.tier_two import tier_two_shares


def charge_members(state: State, passed_on: LossPassedOn) -> Iterator[Event]:
    loss, event = passed_on.loss, passed_on.event
    remaining = loss.remaining - passed_on.contribution
    if shares := tier_two_shares(remaining, loss.tier_two_losses, loss.counterparty_losses):
        yield TierTwoCharged(event=event, division=loss.division, shares=shares)
        yield issue_directly(state, loss.division, event, 2, shares)
    if for_tier_one := remaining - sum(shares.values()):
        book = state.book(loss.division, loss.event_period)
        yield LossQueued(book=book.number, event=event, reported_on=passed_on.reported_on, amount=for_tier_one)
        yield from allocate(state, book)


def check_conservation(state: State, _: object) -> tuple[()]:
    """Stop the service, with nothing committed, if a cent of any loss is unaccounted for."""
    for division, waterfalls in state.waterfalls.items():
        charged = 0
        for event, fall in waterfalls.items():
            to_members = sum(fall.charges.values())
            before_members = fall.defaulters_resources + fall.awaiting_contribution + fall.contribution
            if fall.reported != before_members + to_members + fall.awaiting_round + fall.unallocated:
                raise ArithmeticError(f"the {division} loss of {event} is not conserved")
            charged += to_members
        if charged != sum(account.charged for account in state.accounts.get(division, {}).values()):
            raise ArithmeticError(f"the {division} notices do not sum to what was allocated")
    return ()
