"""What a Loss Allocation Withdrawal Notice does to the rounds (GSD Rule 4 §7b; NSCC Rule 4 §6)."""

from collections.abc import Iterator
from datetime import date

from backstop.money import Cents
from backstop_allocation.facts import Withdrew
from backstop_allocation.plan import Plan
from backstop_allocation.run import ReachesBack, Run
from backstop_allocation.workings import CapFixed, Entry, Withdrawn


def withdraw(run: Run, fact: Withdrew) -> Iterator[Entry]:
    """The cap counts from the round's opening. If other periods have taken the member past it since, they give way."""
    if not _is_fixed(run.plan, fact) and room_left(run.plan, fact) < 0:
        rounds = run.plan.books[fact.book].rounds
        run.foresight.withdrawals.setdefault((fact.book, len(rounds)), []).append(fact)
        raise ReachesBack(rounds[-1].at)
    yield fact
    yield from fix_cap(run, fact)
    yield withdrawn(run.plan, fact)


def fix_cap(run: Run, fact: Withdrew) -> Iterator[Entry]:
    if not _is_fixed(run.plan, fact):
        yield cap_fixed(run.plan, fact, run.today)


def cap_fixed(plan: Plan, fact: Withdrew, day: date) -> CapFixed:
    fields = fact.model_dump(include={"withdrawal", "member", "division", "service", "effective_date"})
    return CapFixed(day=day, room=room_left(plan, fact), **fields)


def withdrawn(plan: Plan, fact: Withdrew) -> Withdrawn:
    books, falls = plan.books.items(), plan.waterfalls.get(fact.division, {}).values()
    return Withdrawn(
        day=fact.day,
        withdrawal=fact.withdrawal,
        member=fact.member,
        division=fact.division,
        last_rounds={key: len(book.rounds) for key, book in books if book.rounds and book.division == fact.division},
        bound_through=max((fall.event_period for fall in falls), default=date.min),
    )


def room_left(plan: Plan, fact: Withdrew) -> Cents:
    """Its cap, less all that it has been charged since the round in progress opened."""
    book = plan.books.get(fact.book)
    cap = book.roster[fact.member].loss_allocation_cap if book and fact.member in book.roster else fact.cap
    if book is None or not book.rounds:
        return cap
    rounds = (round for other in plan.books.values() if other.name == book.name for round in other.rounds)
    since = (sharing for round in rounds for sharing in round.sharings if sharing.at > book.rounds[-1].at)
    return cap - sum(sharing.shares.get(fact.member, 0) for sharing in since)


def _is_fixed(plan: Plan, fact: Withdrew) -> bool:
    return any(own.number == fact.withdrawal for own in plan.withdrawals_of(fact.member, fact.division))
