"""A member's Average RFD and cap, from the deposits that stood when the roster was frozen."""

from fractions import Fraction
from weakref import WeakKeyDictionary

from backstop.contracts.base import Event
from backstop.contracts.events.membership import RosterFrozen
from backstop.contracts.events.restatements import LossesRestated
from backstop.money import usd
from backstop.topology import MEMBERSHIP
from backstop_allocation.queries import Book
from backstop_membership import queries as membership
from backstop_views.explaining.derivation import DepositDay, Derivation, exactly
from backstop_views.explaining.replaying import replay
from backstop_views.sheet import Dollars
from backstop_views.sources.source import Source

# Every member's weight comes from the same state, and replaying it is most of the work of an explanation.
_FROZEN: WeakKeyDictionary[Source, dict[object, membership.State]] = WeakKeyDictionary()
_MOST_KEPT = 4


def derive_weight(derivation: Derivation, source: Source, book: Book, member: str, by: int | None = None) -> None:
    """From the roster as it stood once command `by` was decided, or else as it stands."""
    frozen_by, entry = 0, None
    for number, _, event in source.events(MEMBERSHIP, [RosterFrozen.type, LossesRestated.type]):
        for roster in _rosters(event, book) if by is None or number <= by else ():
            frozen_by = number if roster.members.get(member) != entry else frozen_by
            entry = roster.members.get(member)
    state = _when_frozen(source, book, frozen_by)
    derivation.part = f"Its weight and cap, as frozen on {state.today}"
    if book.service is None:
        _average_and_cap(derivation, state, book, member)
        return
    deposit = membership.service_deposit(state, member, book.division, book.service)
    rule = state.rulebook.clearing_fund.services[book.service].cite
    derivation.figure("Service deposit", f"Its {book.service} deposit is both its weight and its cap", deposit, rule)


def _when_frozen(source: Source, book: Book, command: int) -> membership.State:
    kept, key = _FROZEN.setdefault(source, {}), (book.name, book.event_period, command)
    if key not in kept:
        if len(kept) >= _MOST_KEPT:
            del kept[next(iter(kept))]
        history = replay(source, MEMBERSHIP)
        kept[key] = next(state for state, (number, _, event) in history if number == command and _rosters(event, book))
    return kept[key]


def _rosters(event: Event, book: Book) -> list[RosterFrozen]:
    rosters = event.rosters if isinstance(event, LossesRestated) else [event] if isinstance(event, RosterFrozen) else []
    wanted = book.division, book.event_period, book.service
    return [roster for roster in rosters if (roster.division, roster.event_period, roster.service) == wanted]


def _average_and_cap(derivation: Derivation, state: membership.State, book: Book, member: str) -> None:
    days, since_admission, average, first, cap = membership.averaging(state, member, book.division, book.event_period)
    for place, (day, required, counted) in enumerate(days, 1):
        derivation.deposits.append(DepositDay(place, day, *map(Dollars, (required, required - counted, counted))))
    total, rule = sum(day.counted for day in days), state.rulebook.loss_allocation.look_back_days.cite
    span = f"{len(days)} Business Day{'s' * (len(days) > 1)}, {days[0].day} to {days[-1].day}"
    derivation.figure("Sum of deposits", span + ", since admission" * since_admission, total, rule)
    mean = f"{usd(total)} / {len(days)} = {exactly(Fraction(total, len(days)))}, to the nearest cent"
    derivation.figure("Average RFD", mean, average, rule)
    excluded = first.required - first.counted
    standing = f"Standing on {first.day}" + (f", less {usd(excluded)} excluded" if excluded else "")
    derivation.figure("First day's deposit", standing, first.counted, rule)
    derivation.figure("Loss Allocation Cap", "The greater of those two", cap, rule)
