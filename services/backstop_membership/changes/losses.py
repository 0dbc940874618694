"""Event Periods, their events and rosters, and losses that wait to enter the waterfall."""

from backstop.contracts.events import membership as public
from backstop.contracts.events.allocation import ServiceLossPassedOn
from backstop.contracts.events.cclf_financing import ClosedOut, Repurchased, TransactionOpened
from backstop.contracts.events.clearing_fund import LiquidityUseChanged, LiquidityUseLapsed, LossHeld
from backstop.contracts.events.credits import ServiceLossTakenBack
from backstop.contracts.events.restatements import LossesRestated
from backstop.service import Evolve
from backstop_membership.events import HeldLossesReleased, LapseRevised
from backstop_membership.loss_events import EventPeriod, HeldLoss, LossEvent
from backstop_membership.state import State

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
def _rescinded(state: State, event: public.LossEventRescinded) -> None:
    del state.events[event.event]
    for division, first_day in event.event_periods.items():
        if event.defaulter is not None:
            state.members[division][event.defaulter].default = None
        if division in event.cancelled:
            del state.periods[division][first_day]
    for use in [use.use for use in state.liquidity_uses.values() if use.event == event.event]:
        del state.liquidity_uses[use]
        state.lapsed.pop(use, None)


@evolve
def _restated(state: State, event: LossesRestated) -> None:
    for roster in event.rosters:
        _roster_frozen(state, roster)


@evolve
def _roster_frozen(state: State, event: public.RosterFrozen) -> None:
    period = state.periods[event.division][event.event_period]
    if event.service is None:
        period.roster = event.members
    else:
        period.service_rosters[event.service] = list(event.members)


@evolve
def _use_changed(state: State, event: LiquidityUseChanged) -> None:
    state.liquidity_uses[event.use] = event


@evolve
def _use_lapsed(state: State, event: LiquidityUseLapsed) -> None:
    state.liquidity_uses[event.use] = state.liquidity_uses[event.use].model_copy(update={"unrepaid": 0})
    state.held.append(HeldLoss(event.event, "liquidity_use", event.division, event.amount))
    state.lapsed[event.use] = event.amount


@evolve
def _lapse_revised(state: State, event: LapseRevised) -> None:
    state.lapsed[event.use] = event.amount


@evolve
def _taken_back(state: State, event: ServiceLossTakenBack) -> None:
    state.held.append(HeldLoss(event.event, "service", event.division, -event.amount))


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


@evolve
def _repo_opened(state: State, event: TransactionOpened) -> None:
    state.repos[event.transaction] = event.event, event.amount


@evolve
def _repurchased(state: State, event: Repurchased) -> None:
    _repay(state, event)


@evolve
def _closed_out(state: State, event: ClosedOut) -> None:
    _repay(state, event)


def _repay(state: State, event: Repurchased | ClosedOut) -> None:
    own, outstanding = state.repos.pop(event.transaction)
    if outstanding > event.amount:
        state.repos[event.transaction] = own, outstanding - event.amount
