"""A member's Average RFD and cap, from the deposits that stood when the roster was frozen."""

from fractions import Fraction

from backstop.contracts.events.membership import RosterFrozen
from backstop.money import usd
from backstop.topology import MEMBERSHIP
from backstop_allocation.state import Book
from backstop_console.explaining.derivation import DepositDay, Derivation, exactly
from backstop_console.explaining.replaying import replay
from backstop_console.sources.source import Source
from backstop_console.views.terminal import Dollars
from backstop_membership import rosters
from backstop_membership.actual_deposits import held
from backstop_membership.required_deposits import deposits_counted
from backstop_membership.state import State


def derive_weight(derivation: Derivation, source: Source, book: Book, member: str) -> None:
    state = next(
        state
        for state, (_, _, event) in replay(source, MEMBERSHIP)
        if isinstance(event, RosterFrozen)
        and (event.division, event.event_period, event.service) == (book.division, book.event_period, book.service)
    )
    derivation.part = f"Its weight and cap, as frozen on {state.today}"
    if book.service is None:
        _average_and_cap(derivation, state, book, member)
        return
    deposit = held(state.members[book.division][member], [book.service])
    rule = state.rulebook.clearing_fund.services[book.service].cite
    derivation.figure("Service deposit", f"Its {book.service} deposit is both its weight and its cap", deposit, rule)


def _average_and_cap(derivation: Derivation, state: State, book: Book, member: str) -> None:
    membership, first_day = state.members[book.division][member], book.event_period
    look_back = rosters.look_back(state, first_day)
    days = rosters.days_averaged(membership, look_back, first_day)
    counted = deposits_counted(membership, [*days, first_day])
    for place, day in enumerate(days, 1):
        required = membership.required_on(day)
        amounts = required, required - counted[day], counted[day]
        derivation.deposits.append(DepositDay(place, day, *map(Dollars, amounts)))
    deposits, rule = [counted[day] for day in days], state.rulebook.loss_allocation.look_back_days.cite
    total, average = sum(deposits), rosters.average_rfd(deposits)
    span = f"{len(days)} Business Day{'s' * (len(days) > 1)}, {days[0]} to {days[-1]}"
    derivation.figure("Sum of deposits", span + (", since admission" if days != look_back else ""), total, rule)
    mean = f"{usd(total)} / {len(days)} = {exactly(Fraction(total, len(days)))}, to the nearest cent"
    derivation.figure("Average RFD", mean, average, rule)
    excluded = membership.required_on(first_day) - counted[first_day]
    standing = f"Standing on {first_day}" + (f", less {usd(excluded)} excluded" if excluded else "")
    derivation.figure("First day's deposit", standing, counted[first_day], rule)
    cap = rosters.loss_allocation_cap(counted[first_day], average)
    derivation.figure("Loss Allocation Cap", "The greater of those two", cap, rule)
