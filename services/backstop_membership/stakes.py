"""The Event Periods that could still charge a member: its contingent obligations (GSD Rule 4 §8; NSCC Rule 4 §7)."""

from datetime import date

from backstop_membership.actual_deposits import held
from backstop_membership.loss_events import EventPeriod
from backstop_membership.members import Membership
from backstop_membership.rosters import is_on_roster
from backstop_membership.state import State


def periods_at_stake(state: State, membership: Membership) -> list[EventPeriod]:
    periods = state.periods.get(membership.division, {}).values()
    return [period for period in periods if _can_charge(state, period, membership) and _is_live(state, period)]


def _is_live(state: State, period: EventPeriod) -> bool:
    """It is running, it may open another round, or some loss of its events is yet to be shared."""
    books = [b for b in state.outlook.books if (b.division, b.event_period) == (period.division, period.first_day)]
    deadlines = [book.withdrawal_deadline for book in books] if books else [period.withdrawal_deadline]
    next_round = max((state.calendar.after(deadline) for deadline in deadlines if deadline), default=date.min)
    coming = {loss.event for loss in state.held if loss.division == period.division}
    coming |= {use.event for use in state.liquidity_uses.values() if use.unrepaid and use.division == period.division}
    return (
        state.today <= max(period.last_day, next_round)
        or any(book.has_waiting for book in books)
        or any(state.events[event].event_periods[period.division] == period.first_day for event in coming)
    )


def _can_charge(state: State, period: EventPeriod, membership: Membership) -> bool:
    """In the division's rounds or a service's. One that has withdrawn is free of those that have had its cap."""
    member, first_day = membership.member, period.first_day
    if membership.escapes(first_day, membership.withdraws_on):
        return False
    if period.roster is None:
        paid_up = member in state.outlook.paid_up.get(period.division, ())
        listed: dict[str | None, bool] = {None: is_on_roster(state, membership, first_day) and not paid_up}
    else:
        listed = {None: member in period.roster}
    for service in state.rulebook.clearing_fund.services:
        would_be = (
            state.today <= period.last_day and held(membership, [service]) and membership.spell_in_period(first_day)
        )
        listed[service] = (
            member in period.service_rosters[service] if service in period.service_rosters else bool(would_be)
        )
    for book in state.outlook.books:
        if (book.division, book.event_period) == (period.division, first_day) and member in book.closed_to:
            listed[book.service] = False
    return any(listed.values())
