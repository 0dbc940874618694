"""Where each loss has gone."""

from backstop.contracts.events.allocation import (
    RecoveryShared,
)
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossReported,
    OffMarketLossReported,
    ServiceLossReported,
)
from backstop.money import add_to
from backstop.service import Evolve
from backstop_allocation.events import TierTwoCharged
from backstop_allocation.recoveries import CORPORATION
from backstop_allocation.state import State, Waterfall

evolve = Evolve[State]()


@evolve
def _declared(state: State, event: LossEventDeclared) -> None:
    for division, event_period in event.event_periods.items():
        state.waterfalls.setdefault(division, {})[event.event] = Waterfall(event_period, event.defaulter)
        if event.defaulter is not None:
            state.accounts[division][event.defaulter].defaulted = True


@evolve
def _reported(state: State, event: LossReported) -> None:
    for loss in event.losses:
        waterfall = state.waterfalls[loss.division][event.event]
        if event.origin == "service":
            waterfall.awaiting_general_waterfall -= loss.reported
        else:
            waterfall.reported += loss.reported
        if event.origin == "unpaid_allocation":
            waterfall.unpaid_allocations += loss.reported
        waterfall.defaulters_resources += loss.reported - loss.remaining
        waterfall.awaiting_contribution += loss.remaining


@evolve
def _off_market_reported(state: State, event: OffMarketLossReported) -> None:
    waterfall, amount = state.waterfalls[event.division][event.event], sum(event.charges.values())
    waterfall.reported += amount
    waterfall.off_the_market += amount
    add_to(waterfall.charges, event.charges)


@evolve
def _service_loss_reported(state: State, event: ServiceLossReported) -> None:
    waterfall = state.waterfalls[event.division][event.event]
    waterfall.reported += event.reported
    waterfall.defaulters_resources += event.deposit_applied


@evolve
def _passed_on(state: State, event: LossPassedOn) -> None:
    waterfall = state.waterfalls[event.loss.division][event.event]
    waterfall.awaiting_contribution -= event.loss.remaining
    waterfall.contribution += event.contribution


@evolve
def _tier_two_charged(state: State, event: TierTwoCharged) -> None:
    waterfall = state.waterfalls[event.division][event.event]
    waterfall.tier_two += sum(event.shares.values())
    add_to(waterfall.charges, event.shares)


@evolve
def _recovered(state: State, event: RecoveryShared) -> None:
    add_to(state.waterfalls[event.division][event.event].recovered, {CORPORATION: event.corporation} | event.members)
    for member, amount in event.members.items():
        state.accounts[event.division][member].recovered += amount
