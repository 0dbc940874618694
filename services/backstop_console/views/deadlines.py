"""What falls due from today on, for the house or for one member."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.money import Cents
from backstop.topology import ALLOCATION, CCLF, MEMBERSHIP
from backstop_allocation import state as allocation
from backstop_console.views.cclf import cclf_deadlines
from backstop_console.views.standing import StateOf
from backstop_console.views.terminal import Dollars, Sheet
from backstop_membership import state as membership
from backstop_membership.actual_deposits import held
from backstop_membership.rosters import periods_at_stake


class Deadline(NamedTuple):
    date: date
    division: str | None
    what: str
    amount: Dollars | None = None


def deadlines_sheet(state_of: StateOf, member: str | None = None) -> Sheet:
    """One member's deadlines name no other member."""
    accounts, members = state_of(ALLOCATION), state_of(MEMBERSHIP)
    found = [*_payments(accounts, member), *_rounds(accounts, member), *_periods(members, member)]
    found += _departures(members, accounts, member)
    if member is None:
        found += _uses(members)
        found += (Deadline(day, None, what) for day, what in cclf_deadlines(state_of(CCLF)))
    coming = sorted((deadline for deadline in found if deadline.date >= members.today), key=lambda d: d.date)
    return Sheet("Coming deadlines", ["Date", "Division", "What", "Amount"], coming)


def _payments(state: allocation.State, only: str | None) -> Iterator[Deadline]:
    due: dict[tuple[date, str], list[tuple[str, Cents]]] = defaultdict(list)
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            for notice, obligation in account.unpaid.items() if only in (None, member) else ():
                due[obligation.due_on, division].append((notice, obligation.unpaid))
    for (day, division), notices in sorted(due.items()):
        which = notices[0][0] if len(notices) == 1 else f"{len(notices):,} notices"
        yield Deadline(day, division, f"Payment due on {which}", Dollars(sum(unpaid for _, unpaid in notices)))


def _rounds(state: allocation.State, only: str | None) -> Iterator[Deadline]:
    for book in state.books:
        if not book.rounds or (only is not None and not _can_withdraw(state, book, only)):
            continue
        round = book.rounds[-1]
        yield Deadline(round.withdrawal_deadline, book.name, f"Last day to withdraw in round {round.number}")
        if waiting := sum(loss.waiting for loss in book.losses):
            opens = state.calendar.after(round.withdrawal_deadline)
            yield Deadline(opens, book.name, f"Round {round.number + 1} opens, to share", Dollars(waiting))


def _can_withdraw(state: allocation.State, book: allocation.Book, member: str) -> bool:
    return member in book.roster and state.accounts[book.division][member].withdrawal(book.service) is None


def _periods(state: membership.State, only: str | None) -> Iterator[Deadline]:
    if only is None:
        periods = [period for division in state.periods.values() for period in division.values()]
    else:
        periods = [p for own in state.memberships(lambda m: m.member == only) for p in periods_at_stake(state, own)]
    for period in periods:
        yield Deadline(period.last_day, period.division, f"Event Period from {period.first_day} ends")


def _departures(state: membership.State, accounts: allocation.State, only: str | None) -> Iterator[Deadline]:
    """Members that leave in the same way on the same day share a line."""
    leaving: dict[tuple[date, str, str], list[str]] = defaultdict(list)
    for own in state.memberships(lambda own: only in (None, own.member)):
        name, division, notice = own.member, own.division, own.termination
        account = accounts.accounts.get(division, {}).get(name)
        if withdrawal := account and account.withdrawal(None):
            leaving[withdrawal.effective_date, division, "Withdrawal takes effect"].append(name)
        elif notice and notice.accepted:
            leaving[notice.termination_date, division, "Termination takes effect"].append(name)
        elif notice:
            leaving[notice.accept_by, division, "Last day to accept termination"].append(name)
        for form, day in own.return_by.items():
            yield Deadline(day, division, f"Return {form.replace('_', ' ')} to {name}", Dollars(held(own, [form])))
    for (day, division, what), names in leaving.items():
        yield Deadline(day, division, f"{what}: {', '.join(names) if len(names) <= 3 else f'{len(names):,} members'}")


def _uses(state: membership.State) -> Iterator[Deadline]:
    for use in state.liquidity_uses.values():
        if use.unrepaid:
            day = state.calendar.on_or_after(use.last_day)
            yield Deadline(day, use.division, f"Repay the Clearing Fund for {use.use}", Dollars(use.unrepaid))
