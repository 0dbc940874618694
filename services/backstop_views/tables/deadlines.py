"""What falls due from today on, for the house or for one member."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.money import Cents
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.states import StateOf, States
from backstop_views.tables.cclf import MOST_NAMED, cclf_deadlines


class Deadline(NamedTuple):
    date: date
    division: str | None
    what: str
    amount: Dollars | None = None


def deadlines_sheet(state_of: StateOf, member: str | None = None, brief: bool = False) -> Sheet:
    """One member's deadlines name no other member."""
    house = States(state_of)
    accounts, members = house.allocation, house.membership
    found = [*_payments(accounts, member), *_rounds(accounts, member), *_periods(members, member)]
    found += _departures(members, accounts, member)
    if member is None:
        found += _uses(members)
    found += (Deadline(day, None, what) for day, what in cclf_deadlines(house.cclf, member, brief))
    coming = sorted((deadline for deadline in found if deadline.date >= members.today), key=lambda d: d.date)
    return Sheet("Coming deadlines", ["Date", "Division", "What", "Amount"], coming)


def _payments(state: allocation.State, only: str | None) -> Iterator[Deadline]:
    due: dict[tuple[date, str], list[tuple[str, Cents]]] = defaultdict(list)
    for owed in allocation.unpaid(state, only):
        due[owed.due_on, owed.division].append((owed.notice, owed.unpaid))
    for (day, division), notices in sorted(due.items()):
        which = notices[0][0] if len(notices) == 1 else f"{len(notices):,} notices"
        yield Deadline(day, division, f"Payment due on {which}", Dollars(sum(unpaid for _, unpaid in notices)))


def _rounds(state: allocation.State, only: str | None) -> Iterator[Deadline]:
    for round in allocation.latest_rounds(state, only):
        yield Deadline(round.withdrawal_deadline, round.book, f"Last day to withdraw in round {round.number}")
        if round.waiting:
            yield Deadline(
                round.next_opens, round.book, f"Round {round.number + 1} opens, to share", Dollars(round.waiting)
            )


def _periods(state: membership.State, only: str | None) -> Iterator[Deadline]:
    for period in membership.event_periods(state, only):
        yield Deadline(period.last_day, period.division, f"Event Period from {period.first_day} ends")


def _departures(state: membership.State, accounts: allocation.State, only: str | None) -> Iterator[Deadline]:
    """Members that leave in the same way on the same day share a line."""
    leaving: dict[tuple[date, str, str], list[str]] = defaultdict(list)
    for own in state.memberships(bool) if only is None else membership.memberships_of(state, only):
        name, division, notice = own.member, own.division, own.termination
        if withdraws_on := allocation.withdraws_on(accounts, name, division):
            leaving[withdraws_on, division, "Withdrawal takes effect"].append(name)
        elif notice and notice.accepted:
            leaving[notice.termination_date, division, "Termination takes effect"].append(name)
        elif notice:
            leaving[notice.accept_by, division, "Last day to accept termination"].append(name)
    for name, division, form, amount, day in membership.returns_due(state, only):
        yield Deadline(day, division, f"Return {form.replace('_', ' ')} to {name}", Dollars(amount))
    for (day, division, what), names in leaving.items():
        who = ", ".join(names) if len(names) <= MOST_NAMED else f"{len(names):,} members"
        yield Deadline(day, division, f"{what}: {who}")


def _uses(state: membership.State) -> Iterator[Deadline]:
    for use in membership.fund_in_use(state):
        yield Deadline(use.repay_by, use.division, f"Repay the Clearing Fund for {use.use}", Dollars(use.unrepaid))
