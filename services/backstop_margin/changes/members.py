"""Who is margined, and on what terms."""

from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.service import Evolve
from backstop_margin import events
from backstop_margin.state import Member, State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members[event.member] = Member(event.kind, event.since)


@evolve
def _amended(state: State, event: MemberAmended) -> None:
    member = state.members[event.member]
    member.kind, member.since = event.kind, event.since


@evolve
def _end_changed(state: State, event: MembershipEndChanged) -> None:
    state.members[event.member].ends_on = event.ends_on


@evolve
def _defaulted(state: State, event: LossEventDeclared) -> None:
    if event.defaulter is not None:
        state.members[event.defaulter].defaulted = True


@evolve
def _rescinded(state: State, event: LossEventRescinded) -> None:
    if event.defaulter is not None:
        state.members[event.defaulter].defaulted = False


@evolve
def _capital(state: State, event: events.CapitalRecorded) -> None:
    for member, capital in event.capital.items():
        state.members[member].capital = capital


@evolve
def _terms(state: State, event: events.TermsSet) -> None:
    for row in event.rows:
        state.members[row.member].terms = row
