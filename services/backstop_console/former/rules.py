"""The former waterfall (GSD and MBSD Rule 4 §7, as SR-FICC-2017-022 describes it)."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from backstop.calendar import ONE_DAY, add_months
from backstop.money import Cents, round_half_up
from backstop.rulebooks.clearing_fund import FormerRules
from backstop.splits import split, split_within
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.rosters import average_rfd
from backstop_membership.state import State


def corporate_contribution(retained_earnings: Cents, rules: FormerRules) -> Cents:
    """The most that FICC gives for one default, from the retained earnings it has at the time."""
    return round_half_up(retained_earnings * Fraction(rules.retained_earnings_share))


def share_between_divisions(available: Cents, losses: Mapping[str, Cents]) -> dict[str, Cents]:
    return split(min(available, sum(losses.values())), losses)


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


def assessments(
    amount: Cents, averages: Mapping[str, Cents], equal_room: Mapping[str, Cents], room: Mapping[str, Cents]
) -> tuple[Counter[str], Counter[str]]:
    """First an equal amount from each member, and then the rest by average deposit."""
    equal = Counter(
        split_within(amount, dict.fromkeys(averages, 1), {m: min(equal_room[m], room[m]) for m in averages})
    )
    rest = split_within(amount - equal.total(), averages, {member: room[member] - equal[member] for member in averages})
    return equal, Counter(rest)
