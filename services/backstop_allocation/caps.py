"""Who can be charged a loss in a round, and how much more each can be asked for."""

from backstop.money import Cents
from backstop.rulebooks.rulebook import Rulebook
from backstop_allocation.plan import Book, Withdrawal
from backstop_allocation.run import Run


def shares_event(run: Run, book: Book, event: str, member: str) -> bool:
    """FICC spares only the event's own defaulter (GSD Rule 4 §7). NSCC spares every defaulter (Rule 4 §4)."""
    defaulter = run.plan.waterfalls[book.division][event].defaulter
    if defaulter is None:
        return True
    if run.rulebook.loss_allocation.defaulters_share_other_defaults.value:
        return member != defaulter
    return member not in run.plan.defaults[book.division]


def broker_limit(rulebook: Rulebook, division: str, kind: str) -> Cents | None:
    """The most that a member of this kind pays in an Event Period, if there is a most (GSD Rule 4 §7)."""
    limit = rulebook.loss_allocation.broker_limit
    return limit.value.amount if limit and division == limit.value.division and kind in limit.value.kinds else None


def room_under_cap(run: Run, book: Book, member: str, round: int) -> Cents:
    """The Loss Allocation Cap binds in each round, and a broker's limit over the period (GSD Rule 4 §7)."""
    entry = book.roster[member]
    charged = book.rounds[round - 1].charged.get(member, 0) if round <= len(book.rounds) else 0
    room = entry.loss_allocation_cap - charged
    limit = broker_limit(run.rulebook, book.division, entry.kind)
    return max(0, room if limit is None else min(room, limit - book.charged(member)))


def withdrawals_from(run: Run, book: Book, member: str) -> list[Withdrawal]:
    """One who withdraws from membership leaves NSCC's services too (NSCC Rule 4 §§6, 13)."""
    return [w for w in run.plan.withdrawals_of(member, book.division) if w.service in (None, book.service)]


def left_before(run: Run, book: Book, member: str) -> bool:
    """A roster holds those who withdrew, in case that is made void. None escapes a period that had already opened."""
    return any(
        w.bound_through < book.event_period
        and w.effective_date <= book.event_period
        and (w.readmitted_on is None or book.event_period < w.readmitted_on)
        for w in withdrawals_from(run, book, member)
    )


def limits_of_withdrawal(run: Run, book: Book, member: str) -> tuple[int | None, Cents | None]:
    """The last round that one who withdrew is in, and what is left of its one cap for all periods (GSD Rule 4 §7b)."""
    if left_before(run, book, member):
        return 0, None
    in_force = [w for w in withdrawals_from(run, book, member) if w.readmitted_on is None]
    last_rounds = (w.last_rounds.get(book.key, 1) for w in in_force if w.last_rounds is not None)
    rooms = (max(0, w.room) for w in in_force if w.service == book.service)
    return min(last_rounds, default=None), min(rooms, default=None)


def room_in_round(run: Run, book: Book, member: str, round: int) -> Cents:
    room = room_under_cap(run, book, member, round)
    if not run.plan.withdrawals_of(member, book.division):
        return room
    last_round, left = limits_of_withdrawal(run, book, member)
    if last_round is not None and round > last_round:
        return 0
    return room if left is None else min(room, left)


def rooms(run: Run, book: Book, event: str, round: int) -> dict[str, Cents]:
    """Everyone who can still be charged for an event in this round, which may be the next one."""
    found = {}
    for member, entry in book.roster.items():
        shares = entry.average_rfd and shares_event(run, book, event, member)
        if shares and (room := room_in_round(run, book, member, round)):
            found[member] = room
    return found
