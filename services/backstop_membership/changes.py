"""How each event changes what membership knows."""

from backstop.contracts.events.allocation import WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.membership import (
    EventPeriodExtended,
    EventPeriodOpened,
    LossEventDeclared,
    MemberAdmitted,
    RosterFrozen,
    TerminationAccepted,
    TerminationNoticeGiven,
    TerminationVoided,
)
from backstop.service import Evolve
from backstop_membership.events import AcceptanceDeadlineMoved, ActualDepositsChanged, RequiredDepositsRecorded
from backstop_membership.state import EventPeriod, LossEvent, Membership, State, Termination

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members.setdefault(event.division, {})[event.member] = Membership(
        event.member, event.division, event.name, event.tier, event.kind, event.family, event.since
    )


@evolve
def _required_deposits(state: State, event: RequiredDepositsRecorded) -> None:
    members = state.members[event.division]
    for member, day, required, excluded in event.rows:
        members[member].required[day] = (required, excluded)


@evolve
def _actual_deposits(state: State, event: ActualDepositsChanged) -> None:
    for member, deposit in event.deposits.items():
        state.members[event.division][member].actual = deposit


@evolve
def _period_opened(state: State, event: EventPeriodOpened) -> None:
    period = EventPeriod(event.division, event.event_period, event.last_day)
    state.periods.setdefault(event.division, {})[event.event_period] = period


@evolve
def _period_extended(state: State, event: EventPeriodExtended) -> None:
    state.periods[event.division][event.event_period].last_day = event.last_day


@evolve
def _declared(state: State, event: LossEventDeclared) -> None:
    state.events[event.event] = LossEvent(event.defaulter, event.event_periods)
    if event.defaulter is not None:
        for division in event.event_periods:
            state.members[division][event.defaulter].default = event.event


@evolve
def _roster_frozen(state: State, event: RosterFrozen) -> None:
    state.periods[event.division][event.event_period].roster = event.members


@evolve
def _termination_given(state: State, event: TerminationNoticeGiven) -> None:
    termination = Termination(state.today, event.accept_by, event.termination_date)
    state.members[event.division][event.member].termination = termination


def _termination(state: State, member: str, division: str) -> Termination:
    termination = state.members[division][member].termination
    assert termination is not None
    return termination


@evolve
def _acceptance_deadline_moved(state: State, event: AcceptanceDeadlineMoved) -> None:
    _termination(state, event.member, event.division).accept_by = event.accept_by


@evolve
def _termination_accepted(state: State, event: TerminationAccepted) -> None:
    termination = _termination(state, event.member, event.division)
    termination.termination_date, termination.accepted = event.termination_date, True


@evolve
def _termination_voided(state: State, event: TerminationVoided) -> None:
    state.members[event.division][event.member].termination = None


@evolve
def _withdrew(state: State, event: WithdrawalSubmitted) -> None:
    state.members[event.division][event.member].withdraws_on = event.effective_date


@evolve
def _withdrawal_voided(state: State, event: WithdrawalVoided) -> None:
    state.members[event.division][event.member].withdraws_on = None
