"""Who shares an Event Period's losses, in what proportion, and up to what cap."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from fractions import Fraction

from backstop.contracts.events.membership import RosterEntry, RosterFrozen
from backstop.money import Cents, round_half_up
from backstop.service import Refusal, some_of
from backstop_membership.loss_events import EventPeriod
from backstop_membership.members import Membership
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.state import State


def average_rfd(deposits: Collection[Cents]) -> Cents:
    """The mean Required Fund Deposit over the look-back (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return round_half_up(Fraction(sum(deposits), len(deposits)))


def loss_allocation_cap(first_day_deposit: Cents, average_rfd: Cents) -> Cents:
    """The most a member pays in one round (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return max(first_day_deposit, average_rfd)


def look_back(state: State, first_day: date) -> list[date]:
    return state.calendar.days_before(first_day, state.rulebook.loss_allocation.look_back_days.value)


def member_since(state: State, membership: Membership, first_day: date) -> date | None:
    """One whose default on a closed day opens the period is deemed a member on its first day (GSD Rule 4 §7)."""
    defaulted_on = state.events[membership.default].declared_on if membership.default else first_day
    return membership.spell_in_period(first_day) or membership.spell_in_period(min(defaulted_on, first_day))


def days_averaged(membership: Membership, look_back: list[date], first_day: date) -> list[date]:
    """The look-back, or the part since admission. One admitted on the first day has only that."""
    since = membership.spell_in_period(first_day) or membership.since
    return [day for day in look_back if day >= since] or [first_day]


def is_on_roster(state: State, membership: Membership, first_day: date) -> bool:
    """A Tier One member on the first day. Retiring or defaulting after that changes nothing."""
    if membership.tier != 1 or membership.kind in state.rulebook.membership.limited_kinds.value:
        return False
    if membership.default and state.period_of(membership.default, membership.division).first_day < first_day:
        return False
    return member_since(state, membership, first_day) is not None


def roster_entry(membership: Membership, look_back: list[date], first_day: date) -> RosterEntry | list[date]:
    """Or else the needed days on which no deposit stands."""
    averaged = days_averaged(membership, look_back, first_day)
    deposits = deposits_counted(membership, [*averaged, first_day])
    if missing := [day for day in (*averaged, first_day) if day not in deposits]:
        return missing
    average = average_rfd([deposits[day] for day in averaged])
    return RosterEntry(
        kind=membership.kind,
        average_rfd=average,
        first_day_deposit=deposits[first_day],
        loss_allocation_cap=loss_allocation_cap(deposits[first_day], average),
    )


def aggregate_average_rfd(state: State, period: EventPeriod, roster: Mapping[str, RosterEntry]) -> Cents:
    """A division's weight in the Corporate Contribution (GSD Rule 4 §7a), without those who had withdrawn."""
    members = state.members.get(period.division, {})
    return sum(
        entry.average_rfd
        for name, entry in roster.items()
        if not members[name].escapes(period.first_day, members[name].announced_withdrawal)
    )


def check_begun(state: State, period: EventPeriod) -> None:
    if state.today < period.first_day:
        raise Refusal(f"the {period.division} Event Period begins on {period.first_day}: report its losses from then")


def draw_up_roster(state: State, period: EventPeriod) -> dict[str, RosterEntry]:
    check_begun(state, period)
    days = look_back(state, period.first_day)
    roster, gaps = {}, []
    for member, membership in sorted(state.members.get(period.division, {}).items()):
        if is_on_roster(state, membership, period.first_day):
            entry = roster_entry(membership, days, period.first_day)
            if isinstance(entry, list):
                gaps.append(f"{member} from {entry[0]} to {entry[-1]}")
            else:
                roster[member] = entry
    if gaps:
        raise Refusal(
            f"no {period.division} Required Fund Deposit stands for {some_of(gaps, '; ')}: send deposits.record first"
        )
    return roster


def freeze_rosters(state: State, event: str, divisions: Iterable[str]) -> list[RosterFrozen]:
    """A period's first loss freezes its roster. All are drawn up first, since any may be refused."""
    periods = [state.period_of(event, division) for division in divisions]
    return [
        RosterFrozen(division=period.division, event_period=period.first_day, members=draw_up_roster(state, period))
        for period in periods
        if period.roster is None
    ]
