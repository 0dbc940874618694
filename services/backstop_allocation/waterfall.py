"""The members' end of the waterfall: who is charged for each kind of loss."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import OffMarketLossReported, ServiceLossReported
from backstop.splits import through_joint_accounts
from backstop_allocation.demands import issue_directly
from backstop_allocation.events import LossQueued, TierTwoCharged
from backstop_allocation.rounds import allocate
from backstop_allocation.state import State
from backstop_allocation.tier_two import tier_two_shares


def charge_members(state: State, passed_on: LossPassedOn) -> Iterator[Event]:
    loss, event = passed_on.loss, passed_on.event
    remaining = loss.remaining - passed_on.contribution
    by_account = tier_two_shares(remaining, loss.tier_two_losses, loss.counterparty_losses)
    if shares := through_joint_accounts(by_account, loss.joint_accounts):
        yield TierTwoCharged(event=event, division=loss.division, shares=shares)
        yield issue_directly(state, loss.division, event, 2, shares)
    if for_tier_one := remaining - sum(shares.values()):
        book = state.book(loss.division, loss.event_period)
        yield LossQueued(book=book.number, event=event, reported_on=passed_on.reported_on, amount=for_tier_one)
        yield from allocate(state, book)


def charge_counterparty(state: State, loss: OffMarketLossReported) -> Iterator[Event]:
    tier = state.accounts[loss.division][next(iter(loss.charges))].tier
    yield issue_directly(state, loss.division, loss.event, tier, loss.charges, off_the_market=True)


def charge_participants(state: State, loss: ServiceLossReported) -> Iterator[Event]:
    """A service's participants go through the same rounds as Members do (NSCC Rule 4 §§13-14)."""
    if remaining := loss.reported - loss.deposit_applied:
        book = state.book(loss.division, state.waterfalls[loss.division][loss.event].event_period, loss.service)
        yield LossQueued(book=book.number, event=loss.event, reported_on=state.today, amount=remaining)
        yield from allocate(state, book)
