"""Who can be made to lend."""

from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.service import Evolve
from backstop_cclf.state import Member, State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members[event.member] = Member(event.tier, event.family, event.since, netting=_is_netting(state, event.kind))


@evolve
def _amended(state: State, event: MemberAmended) -> None:
    member = state.members[event.member]
    member.tier, member.family, member.since = event.tier, event.family, event.since
    if not member.netting:
        member.became_netting_on = state.today
    member.netting = _is_netting(state, event.kind)


@evolve
def _end_changed(state: State, event: MembershipEndChanged) -> None:
    state.members[event.member].ends_on = event.ends_on


@evolve
def _loss_event_declared(state: State, event: LossEventDeclared) -> None:
    defaulter = event.defaulter if state.rules.division in event.event_periods else None
    state.defaulters[event.event] = defaulter
    if defaulter is not None:
        state.members[defaulter].defaulted = True


@evolve
def _loss_event_rescinded(state: State, event: LossEventRescinded) -> None:
    if (defaulter := state.defaulters.pop(event.event)) is not None:
        state.members[defaulter].defaulted = defaulter in state.defaulters.values()


def _is_netting(state: State, kind: str) -> bool:
    return kind not in state.rules.non_netting_kinds.value
