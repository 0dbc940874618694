"""Event Periods, losses, and the claims on defaulters."""

from backstop.contracts.events import membership as public
from backstop.contracts.events.allocation import RecoveryShared, ServiceLossPassedOn
from backstop.contracts.events.clearing_fund import LiquidityUseChanged, LiquidityUseLapsed, LossHeld
from backstop.service import Evolve
from backstop_membership.events import HeldLossesReleased
from backstop_membership.state import EventPeriod, HeldLoss, LossEvent, State

evolve = Evolve[State]()


@evolve
def _period_opened(state: State, event: public.EventPeriodOpened) -> None:
    period = EventPeriod(event.division, event.event_period, event.last_day)
    state.periods.setdefault(event.division, {})[event.event_period] = period


@evolve
def _period_extended(state: State, event: public.EventPeriodExtended) -> None:
    state.periods[event.division][event.event_period].last_day = event.last_day


@evolve
def _declared(state: State, event: public.LossEventDeclared) -> None:
    state.events[event.event] = LossEvent(event.defaulter, state.today, event.event_periods)
    if event.defaulter is not None:
        for division in event.event_periods:
            state.members[division][event.defaulter].default = event.event


@evolve
def _roster_frozen(state: State, event: public.RosterFrozen) -> None:
    period = state.periods[event.division][event.event_period]
    if event.service is None:
        period.roster = event.members
    else:
        period.service_rosters[event.service] = list(event.members)


@evolve
def _receipt_recorded(state: State, event: public.ReceiptRecorded) -> None:
    receipts = state.events[event.event].receipts
    receipts[event.division] = receipts.get(event.division, 0) + event.amount


@evolve
def _reported(state: State, event: public.LossReported) -> None:
    loss_event = state.events[event.event]
    for loss in event.losses:
        loss_event.claims[loss.division] = loss.claim
        loss_event.receipts[loss.division] = loss_event.receipts.get(loss.division, 0) - loss.receipts_applied


@evolve
def _off_market_reported(state: State, event: public.OffMarketLossReported) -> None:
    state.events[event.event].claims[event.division] = event.claim


@evolve
def _service_loss_reported(state: State, event: public.ServiceLossReported) -> None:
    state.events[event.event].claims[event.division] = event.claim


@evolve
def _recovered(state: State, event: RecoveryShared) -> None:
    if (loss_event := state.events[event.event]).defaulter is not None:
        loss_event.claims[event.division] -= event.corporation + sum(event.members.values())


@evolve
def _use_changed(state: State, event: LiquidityUseChanged) -> None:
    state.liquidity_uses[event.use] = event


@evolve
def _use_lapsed(state: State, event: LiquidityUseLapsed) -> None:
    state.liquidity_uses[event.use] = state.liquidity_uses[event.use].model_copy(update={"unrepaid": 0})
    state.held.append(HeldLoss(event.event, "liquidity_use", event.division, event.amount))


@evolve
def _passed_on(state: State, event: ServiceLossPassedOn) -> None:
    state.held.append(HeldLoss(event.event, "service", event.division, event.amount))


@evolve
def _held(state: State, event: LossHeld) -> None:
    for loss in state.held:
        if loss.event == event.event:
            loss.reason = event.reason


@evolve
def _released(state: State, event: HeldLossesReleased) -> None:
    state.held = [loss for loss in state.held if (loss.event, loss.origin) != (event.event, event.origin)]
