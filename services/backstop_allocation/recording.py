"""Changing the journal, and noticing what that changed. Every new fact and every correction comes through here."""

from collections.abc import Iterable, Iterator, Sequence

from backstop.contracts.base import Event
from backstop.contracts.events.house import DayBegan
from backstop_allocation.conservation import check_conservation
from backstop_allocation.differences import Totals, notice_differences
from backstop_allocation.events import StepTaken
from backstop_allocation.facts import Fact
from backstop_allocation.outlook import publish_outlook
from backstop_allocation.restatement import restate
from backstop_allocation.run import ReachesBack
from backstop_allocation.state import State
from backstop_allocation.waterfall import begin_day, take
from backstop_allocation.workings import Entry

SHARED_AGAIN = "later figures changed how the loss is shared"


def record(state: State, fact: Entry, *news: Event, reason: str | None = None) -> Iterator[Event]:
    """A new fact. `news` is told ahead of the amounts, and `reason` is for any credit that it leads to."""
    before = Totals.of(state.plan)
    try:
        if state.out_of_step is not None:
            raise ReachesBack(len(state.journal))
        yield from _steps(take(state.run(), fact))
    except ReachesBack:
        yield restate(state, [*state.journal, fact], len(state.journal))
    yield from news
    yield from notice(state, before, None, reason or SHARED_AGAIN)


def correct(
    state: State, journal: Sequence[Entry], reason: str, *news: Event, since: int | None = None
) -> Iterator[Event]:
    """The journal as it should have been. It is restated from its first change, or from `since` if that is earlier."""
    before, same = Totals.of(state.plan), zip(state.journal, journal, strict=False)
    changed = next((at for at, (was, now) in enumerate(same) if was is not now), min(len(journal), len(state.journal)))
    yield restate(state, journal, changed if since is None else min(since, changed))
    yield from news
    yield from notice(state, before, reason, reason)


def open_rounds(state: State, began: DayBegan) -> Iterator[Event]:
    run = state.run()
    if any(book.waiting and run.next_round_on(book) <= state.today for book in state.books):
        before = Totals.of(state.plan)
        if state.out_of_step is None:
            yield from _steps(begin_day(run))
        else:
            yield restate(state, state.journal, len(state.journal))
        yield from notice(state, before, None, SHARED_AGAIN)


def notice(state: State, before: Totals, why_more: str | None, why_less: str) -> Iterator[Event]:
    yield from notice_differences(state, before, why_more, why_less)
    check_conservation(state)
    yield from publish_outlook(state)


def holds(state: State) -> dict[str, int]:
    """For relief that comes while noticed rounds lag: it is for the rounds that members can see are yet to open."""
    lagging = state.books if state.out_of_step is not None else ()
    return {book.key: len(book.rounds) for book in lagging if book.waiting}


def on_its_day(journal: Sequence[Entry], fact: Entry) -> list[Entry]:
    """With a fact that came late, after the others of its own day."""
    later = (at for at, entry in enumerate(journal) if isinstance(entry, Fact) and entry.day > fact.day)
    at = next(later, len(journal))
    while at and not isinstance(journal[at - 1], Fact) and journal[at - 1].day > fact.day:
        at -= 1
    return [*journal[:at], fact, *journal[at:]]


def _steps(steps: Iterable[Entry]) -> Iterator[Event]:
    return (StepTaken(step=step) for step in steps)
