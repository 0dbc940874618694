"""What others may ask of membership."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from backstop.contracts.events.membership import LossReported, OffMarketLossReported, RosterEntry, RosterFrozen
from backstop.money import Cents
from backstop.service import Refusal
from backstop.splits import in_turn
from backstop_membership import rosters
from backstop_membership.actual_deposits import held, open_to_calls
from backstop_membership.events import ACTUAL_FORMS, LossEntry
from backstop_membership.excess import withholdings
from backstop_membership.former_averages import average_deposits
from backstop_membership.loss_events import EventPeriod
from backstop_membership.members import Membership
from backstop_membership.readmission import spared_with_interest
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.resources import OWN_DEFAULT_FORMS
from backstop_membership.stakes import periods_at_stake
from backstop_membership.state import State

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
    "deposit_to_return",
    "event_periods",
    "fund_in_use",
    "has_collateral",
    "is_default",
    "losses_in_order",
    "memberships_of",
    "names",
    "own_resources",
    "returns_due",
    "rosters_for",
    "service_deposit",
    "spared_with_interest",
    "weight_of",
    "withholdings",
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
    calls = [Call(own.member, own.division, own.deficiency) for own in called if own.deficiency]
    for own in state.memberships(lambda own: own.service_calls and member in (None, own.member)):
        calls += [
            Call(own.member, name, short) for name, short in own.service_calls.items() if short and not own.default
        ]
    return calls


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
    return [period for own in memberships_of(state, member) for period in periods_at_stake(state, own)]


def deposit_to_return(own: Membership, still_applied: Cents) -> Cents:
    """How much goes back to its Actual Deposit, if only so much of what was taken still meets its notices."""
    forms = in_turn(sum(own.enforced.values()) - still_applied, reversed(own.enforced.items()))
    return sum(forms.get(form, 0) for form in ACTUAL_FORMS)


def own_resources(state: State, member: str, division: str) -> Cents:
    """What it has on deposit that would meet its own default."""
    return held(state.members[division][member], OWN_DEFAULT_FORMS)


def service_deposit(state: State, member: str, division: str, service: str) -> Cents:
    return held(state.members[division][member], [service])


def rosters_for(state: State, event: str) -> list[RosterFrozen]:
    """Those that a loss in each of the event's divisions would freeze. It raises `Refusal` as that report would."""
    return rosters.freeze_rosters(state, event, state.events[event].event_periods)


def weight_of(state: State, event: str, division: str, roster: Mapping[str, RosterEntry]) -> Cents:
    """The division's weight in the Corporate Contribution, given the roster of the event's period."""
    return rosters.aggregate_average_rfd(state, state.period_of(event, division), roster)


def losses_in_order(state: State) -> Iterator[LossReported | OffMarketLossReported]:
    """Each event's reports and off-the-market losses as they now stand, after any restatement."""
    parts: dict[int, tuple[str, dict[str, LossEntry]]] = {}
    for event, loss_event in state.events.items():
        for division, entries in sorted(loss_event.history.items()):
            for entry in entries:
                parts.setdefault(entry.serial, (event, {}))[1][division] = entry
    for event, by_division in map(parts.__getitem__, sorted(parts)):
        (division, entry), loss_event = next(iter(by_division.items())), state.events[event]
        fields = {"event": event, "defaulter": loss_event.defaulter}
        if entry.charged is not None:
            charged = {"division": division, "charges": entry.charged.charges, "claim": 0}
            yield OffMarketLossReported.model_validate(fields | charged)
        elif entry.figures is not None:
            losses = {"origin": entry.origin, "losses": [entry.figures for entry in by_division.values()]}
            yield LossReported.model_validate(fields | losses | {"reported_on": loss_event.declared_on})


def names(state: State) -> dict[str, str]:
    return {own.member: own.name for members in state.members.values() for own in members.values() if own.name}


def is_default(state: State, event: str) -> bool:
    return event in state.events and state.events[event].defaulter is not None


def has_collateral(state: State, member: str, division: str) -> bool:
    """Whether any deposit of the member's has ever been on record."""
    own = state.members[division][member]
    drawn = own.default and any(entry.drawn for entry in state.events[own.default].history.get(division, ()))
    return own.deficiency is not None or bool(drawn or held(own, OWN_DEFAULT_FORMS))


def averaging(state: State, member: str, division: str, first_day: date) -> Averaging:
    membership, look_back = state.members[division][member], rosters.look_back(state, first_day)
    entry = rosters.roster_entry(membership, look_back, first_day)
    if isinstance(entry, list):
        raise Refusal(f"no deposit of {member} stands on {entry[0]}")
    days = rosters.days_averaged(membership, look_back, first_day)
    counted = deposits_counted(membership, [*days, first_day])
    *averaged, first = (DepositDay(day, membership.required_on(day), counted[day]) for day in (*days, first_day))
    return Averaging(averaged, days != look_back, entry.average_rfd, first, entry.loss_allocation_cap)
