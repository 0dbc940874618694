"""The liquidity history, and the sizings made from it."""

from backstop.contracts.events import cclf as sizing
from backstop.service import Evolve
from backstop_cclf.events import ObligationsRecorded
from backstop_cclf.state import IssuedSizing, State

evolve = Evolve[State]()


@evolve
def _obligations_recorded(state: State, event: ObligationsRecorded) -> None:
    for day, members in event.days.items():
        state.history.setdefault(day, {}).update(members)


@evolve
def _sized(state: State, event: sizing.FacilitySized) -> None:
    for number in event.supersedes:
        state.sizings[number].status = "superseded"
    state.sizings[event.number] = IssuedSizing(event, state.today, event.effective_on)
    state.assessed_on = state.today


@evolve
def _cancelled(state: State, event: sizing.SizingCancelled) -> None:
    state.sizings[event.number].status = "cancelled"


@evolve
def _reset_period_changed(state: State, event: sizing.ResetPeriodChanged) -> None:
    state.reset_months, state.next_reset = event.months, event.next_reset


@evolve
def _postponed(state: State, event: sizing.SizingPostponed) -> None:
    state.sizings[event.number].effective_on = event.effective_on


@evolve
def _took_effect(state: State, event: sizing.SizingTookEffect) -> None:
    if state.in_effect is None:
        state.operative_since = state.assessed_on = state.today
    else:
        state.sizings[state.in_effect].status = "replaced"
    issued = state.sizings[event.number]
    issued.status = "in effect"
    state.in_effect, state.next_reset, state.reported_lost = event.number, event.next_reset, {}
    if issued.is_reset:
        state.last_reset = issued.effective_on


@evolve
def _commitments_changed(state: State, event: sizing.CommitmentsChanged) -> None:
    state.reported_lost = dict(event.lost)


@evolve
def _assessed(state: State, event: sizing.FacilityAssessed) -> None:
    state.assessed_on = state.today


@evolve
def _reported(state: State, event: sizing.FundingReported) -> None:
    state.reported_on = state.today
