"""Joining, leaving and coming back."""

from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.events import membership as public
from backstop.contracts.events.allocation import CapSpared, WithdrawalSubmitted, WithdrawalVoided
from backstop.contracts.events.outlook import OutlookChanged, OutlookPassedOn
from backstop.service import Evolve
from backstop_membership import events
from backstop_membership.members import Membership, Termination
from backstop_membership.state import State

evolve = Evolve[State]()


@evolve
def _admitted(state: State, event: public.MemberAdmitted) -> None:
    state.members.setdefault(event.division, {})[event.member] = Membership(
        event.member, event.division, event.name, event.tier, event.kind, event.family, event.since
    )


@evolve
def _amended(state: State, event: public.MemberAmended) -> None:
    membership = state.members[event.division][event.member]
    for detail in ("name", "tier", "kind", "family", "since"):
        setattr(membership, detail, getattr(event, detail))


@evolve
def _end_changed(state: State, event: public.MembershipEndChanged) -> None:
    membership = state.members[event.division][event.member]
    membership.announced_end, membership.announced_withdrawal = event.ends_on, membership.withdraws_on


@evolve
def _instructed(state: State, event: events.JointAccountInstructed) -> None:
    state.members[event.division][event.account].joint_shares = event.shares


@evolve
def _termination_given(state: State, event: public.TerminationNoticeGiven) -> None:
    termination = Termination(state.today, event.accept_by, event.termination_date)
    termination.bound_through = max(state.periods.get(event.division, {}), default=date.min)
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
        membership.withdrawal_binds_through = event.bound_through or event.event_period
    else:
        membership.left_services[event.service] = event.effective_date


@evolve
def _withdrawal_voided(state: State, event: WithdrawalVoided) -> None:
    membership = state.members[event.division][event.member]
    if event.service is None:
        membership.withdraws_on, membership.spared, membership.return_by = None, {}, {}
    else:
        membership.left_services.pop(event.service, None)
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
def _outlook_changed(state: State, event: OutlookChanged) -> None:
    for division, members in state.members.items():
        for member, membership in members.items():
            membership.spared = dict(event.spared.get(division, {}).get(member, {}))
    state.outlook, state.outlook_passed_on = event, False


@evolve
def _outlook_passed_on(state: State, event: OutlookPassedOn) -> None:
    state.outlook_passed_on = True


@evolve
def _rates_recorded(state: State, event: events.RatesRecorded) -> None:
    state.federal_funds_percent |= event.percents


@evolve
def _readmitted(state: State, event: public.MemberReadmitted) -> None:
    membership = state.members[event.division][event.member]
    bound = max(
        membership.withdrawal_binds_through,
        membership.termination.bound_through if membership.termination else date.min,
    )
    membership.earlier_spells.append((membership.since, max(membership.ends_on or event.since, bound + ONE_DAY)))
    membership.since, membership.termination, membership.withdraws_on = event.since, None, None
    membership.spared, membership.return_by, membership.left_services = {}, {}, {}
