"""Who can be made to lend."""

from backstop.contracts.events.membership import LossEventDeclared, MemberAdmitted, MembershipEndChanged
from backstop.service import Evolve
from backstop_cclf.state import Member, State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members[event.member] = Member(event.tier, event.family, event.since)


@evolve
def _end_changed(state: State, event: MembershipEndChanged) -> None:
    state.members[event.member].ends_on = event.ends_on


@evolve
def _loss_event_declared(state: State, event: LossEventDeclared) -> None:
    defaulter = event.defaulter if state.rules.division in event.event_periods else None
    state.defaulters[event.event] = defaulter
    if defaulter is not None:
        state.members[defaulter].defaulted = True
