"""Joining, leaving and coming back."""

from backstop.contracts.events import membership as public
from backstop.contracts.events.allocation import CapSpared, WithdrawalSubmitted, WithdrawalVoided
from backstop.service import Evolve
from backstop_membership import events
from backstop_membership.state import Membership, State, Termination

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: public.MemberAdmitted) -> None:
    state.members.setdefault(event.division, {})[event.member] = Membership(
        event.member, event.division, event.name, event.tier, event.kind, event.family, event.since
    )


@evolve
def _instructed(state: State, event: events.JointAccountInstructed) -> None:
    state.members[event.division][event.account].joint_shares = event.shares


@evolve
def _termination_given(state: State, event: public.TerminationNoticeGiven) -> None:
    termination = Termination(state.today, event.accept_by, event.termination_date)
    state.members[event.division][event.member].termination = termination


def _termination(state: State, member: str, division: str) -> Termination:
    termination = state.members[division][member].termination
    assert termination is not None
    return termination


@evolve
def _acceptance_deadline_moved(state: State, event: events.AcceptanceDeadlineMoved) -> None:
    _termination(state, event.member, event.division).accept_by = event.accept_by


@evolve
def _termination_accepted(state: State, event: public.TerminationAccepted) -> None:
    termination = _termination(state, event.member, event.division)
    termination.termination_date, termination.accepted = event.termination_date, True


@evolve
def _termination_voided(state: State, event: public.TerminationVoided) -> None:
    state.members[event.division][event.member].termination = None


@evolve
def _withdrew(state: State, event: WithdrawalSubmitted) -> None:
    membership = state.members[event.division][event.member]
    if event.service is None:
        membership.withdraws_on = event.effective_date
    else:
        membership.left_services[event.service] = event.effective_date


@evolve
def _withdrawal_voided(state: State, event: WithdrawalVoided) -> None:
    membership = state.members[event.division][event.member]
    if event.service is None:
        membership.withdraws_on, membership.spared, membership.return_by = None, {}, {}
    else:
        del membership.left_services[event.service]
        membership.return_by.pop(event.service, None)


@evolve
def _withdrawal_breached(state: State, event: public.WithdrawalBreached) -> None:
    state.members[event.division][event.member].withdraws_on = None


@evolve
def _spared(state: State, event: CapSpared) -> None:
    for member, amount in event.members.items():
        spared = state.members[event.division][member].spared
        spared[event.incurred_on] = spared.get(event.incurred_on, 0) + amount


@evolve
def _rates_recorded(state: State, event: events.RatesRecorded) -> None:
    state.federal_funds_percent |= event.percents


@evolve
def _readmitted(state: State, event: public.MemberReadmitted) -> None:
    membership = state.members[event.division][event.member]
    membership.earlier_spells.append((membership.since, membership.ends_on or event.since))
    membership.since, membership.termination, membership.withdraws_on = event.since, None, None
    membership.spared, membership.return_by, membership.left_services = {}, {}, {}
