"""Who shares an Event Period's losses, in what proportion, and up to what cap."""

from collections.abc import Collection
from datetime import date
from fractions import Fraction

from backstop.contracts.events.membership import RosterEntry
from backstop.money import Cents, round_half_up
from backstop.service import Refusal, some_of
from backstop_membership.deposits import deposits_counted
from backstop_membership.state import EventPeriod, Membership, State


def average_rfd(deposits: Collection[Cents]) -> Cents:
    """The mean Required Fund Deposit over the look-back (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return round_half_up(Fraction(sum(deposits), len(deposits)))


def loss_allocation_cap(first_day_deposit: Cents, average_rfd: Cents) -> Cents:
    """The most a member pays in one round (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    return max(first_day_deposit, average_rfd)


def look_back(state: State, first_day: date) -> list[date]:
    return state.calendar.days_before(first_day, state.rulebook.loss_allocation.look_back_days.value)


def days_averaged(membership: Membership, look_back: list[date], first_day: date) -> list[date]:
    """The look-back, or the part since admission. One admitted on the first day has only that."""
    return [day for day in look_back if day >= membership.since] or [first_day]


def is_on_roster(state: State, membership: Membership, first_day: date) -> bool:
    """A Tier One member on the first day. Retiring or defaulting after that changes nothing."""
    if membership.tier != 1 or membership.kind in state.rulebook.membership.limited_kinds.value:
        return False
    if membership.default and state.period_of(membership.default, membership.division).first_day < first_day:
        return False
    return membership.since <= first_day and not membership.has_left_by(first_day)


def draw_up_roster(state: State, period: EventPeriod) -> dict[str, RosterEntry]:
    first_day = period.first_day
    if state.today < first_day:
        raise Refusal(f"the {period.division} Event Period begins on {first_day}: report its losses from then")
    days = look_back(state, first_day)
    roster, gaps = {}, []
    for member, membership in sorted(state.members.get(period.division, {}).items()):
        if not is_on_roster(state, membership, first_day):
            continue
        averaged = days_averaged(membership, days, first_day)
        deposits = deposits_counted(membership, [*averaged, first_day])
        if missing := [day for day in (*averaged, first_day) if day not in deposits]:
            gaps.append(f"{member} from {missing[0]} to {missing[-1]}")
            continue
        average = average_rfd([deposits[day] for day in averaged])
        roster[member] = RosterEntry(
            kind=membership.kind,
            average_rfd=average,
            first_day_deposit=deposits[first_day],
            loss_allocation_cap=loss_allocation_cap(deposits[first_day], average),
        )
    if gaps:
        raise Refusal(
            f"no {period.division} Required Fund Deposit stands for {some_of(gaps, '; ')}: "
            "send deposits.record, then report the loss again"
        )
    return roster
