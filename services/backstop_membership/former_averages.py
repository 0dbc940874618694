"""The weights under FICC's former rules (GSD and MBSD Rule 4 §7, as SR-FICC-2017-022 describes it)."""

from datetime import date

from backstop.calendar import ONE_DAY, add_months
from backstop.money import Cents
from backstop.rulebooks.clearing_fund import FormerRules
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.rosters import average_rfd
from backstop_membership.state import State


def average_deposits(state: State, division: str, day: date, rules: FormerRules) -> dict[str, Cents]:
    """Tier One on the day of the event, each with its mean deposit over the months before, or since it had one."""
    start = add_months(day, -rules.look_back_months)
    days = [d for n in range((day - start).days) if state.calendar.is_business_day(d := start + ONE_DAY * n)]
    averages = {}
    for member, membership in state.members.get(division, {}).items():
        since = membership.member_since(day)
        defaulted = membership.default is not None and state.events[membership.default].declared_on <= day
        if membership.tier == 1 and since is not None and not defaulted:
            deposits = deposits_counted(membership, [d for d in days if d >= since] or [day])
            averages[member] = average_rfd(list(deposits.values()) or [membership.required_on(day)])
    return averages
