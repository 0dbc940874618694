"""What others may ask of membership."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.contracts.events.membership import RosterFrozen
from backstop.money import Cents
from backstop.service import Refusal
from backstop_membership import rosters
from backstop_membership.actual_deposits import held, open_to_calls
from backstop_membership.former_averages import average_deposits
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.state import EventPeriod, Membership, State
from backstop_membership.waterfall import OWN_DEFAULT_FORMS

__all__ = [
    "Averaging",
    "Call",
    "DepositDay",
    "FundUse",
    "Membership",
    "Return",
    "State",
    "average_deposits",
    "averaging",
    "calls_to_replenish",
    "event_periods",
    "fund_in_use",
    "memberships_of",
    "own_resources",
    "returns_due",
    "rosters_for",
    "service_deposit",
]


class Call(NamedTuple):
    member: str
    division: str
    deficiency: Cents


class Return(NamedTuple):
    member: str
    division: str
    form: str
    amount: Cents
    by: date


class FundUse(NamedTuple):
    use: str
    division: str
    event: str
    unrepaid: Cents
    repay_by: date


class DepositDay(NamedTuple):
    day: date
    required: Cents
    counted: Cents


class Averaging(NamedTuple):
    """The working behind a roster entry. `since_admission` means that there are fewer days than the look-back."""

    days: list[DepositDay]
    since_admission: bool
    average_rfd: Cents
    first_day: DepositDay
    loss_allocation_cap: Cents


def memberships_of(state: State, member: str) -> list[Membership]:
    return [members[member] for _, members in sorted(state.members.items()) if member in members]


def calls_to_replenish(state: State, member: str | None = None) -> list[Call]:
    called = (own for own in open_to_calls(state) if member in (None, own.member))
    return [Call(own.member, own.division, own.deficiency) for own in called if own.deficiency]


def returns_due(state: State, member: str | None = None) -> Iterator[Return]:
    for own in state.memberships(lambda own: own.return_by and member in (None, own.member)):
        for form, day in own.return_by.items():
            yield Return(own.member, own.division, form, held(own, [form]), day)


def fund_in_use(state: State) -> list[FundUse]:
    return [
        FundUse(use.use, use.division, use.event, use.unrepaid, state.calendar.on_or_after(use.last_day))
        for use in state.liquidity_uses.values()
        if use.unrepaid
    ]


def event_periods(state: State, member: str | None = None) -> list[EventPeriod]:
    """All of them, or those that can still charge one member."""
    if member is None:
        return [period for division in state.periods.values() for period in division.values()]
    return [period for own in memberships_of(state, member) for period in rosters.periods_at_stake(state, own)]


def own_resources(state: State, member: str, division: str) -> Cents:
    """What it has on deposit that would meet its own default."""
    return held(state.members[division][member], OWN_DEFAULT_FORMS)


def service_deposit(state: State, member: str, division: str, service: str) -> Cents:
    return held(state.members[division][member], [service])


def rosters_for(state: State, event: str) -> list[RosterFrozen]:
    """Those that a loss in each of the event's divisions would freeze. It raises `Refusal` as that report would."""
    return rosters.freeze_rosters(state, event, state.events[event].event_periods)


def averaging(state: State, member: str, division: str, first_day: date) -> Averaging:
    membership, look_back = state.members[division][member], rosters.look_back(state, first_day)
    entry = rosters.roster_entry(membership, look_back, first_day)
    if isinstance(entry, list):
        raise Refusal(f"no deposit of {member} stands on {entry[0]}")
    days = rosters.days_averaged(membership, look_back, first_day)
    counted = deposits_counted(membership, [*days, first_day])
    *averaged, first = (DepositDay(day, membership.required_on(day), counted[day]) for day in (*days, first_day))
    return Averaging(averaged, days != look_back, entry.average_rfd, first, entry.loss_allocation_cap)
