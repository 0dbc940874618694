"""The journal, and the rosters that it is worked out on."""

from backstop.contracts.events.membership import RosterFrozen
from backstop.contracts.events.outlook import OutlookChanged
from backstop.service import Evolve
from backstop_allocation.events import BooksClosed, ReductionsNoted, Restated, StepTaken
from backstop_allocation.facts import OffMarketReported, Reported, ServiceReported, Withdrew
from backstop_allocation.plan import Book
from backstop_allocation.posting import post, posted
from backstop_allocation.state import State
from backstop_allocation.workings import Entry

evolve = Evolve[State]()


def enter(state: State, *steps: Entry) -> None:
    for step in steps:
        _count(state, step)
        post(state.plan, step)
        state.journal.append(step)


def _count(state: State, step: Entry) -> None:
    match step:
        case (
            Reported(report=number)
            | OffMarketReported(number=number)
            | ServiceReported(number=number)
            | Withdrew(withdrawal=number)
        ):
            state.recorded[step.kind] = max(number, state.recorded[step.kind])


@evolve
def _step_taken(state: State, event: StepTaken) -> None:
    state.keeps_journal = True
    enter(state, event.step)


@evolve
def _restated(state: State, event: Restated) -> None:
    state.keeps_journal, state.out_of_step = True, event.out_of_step
    state.journal = state.journal[: event.since]
    state.plan = posted(state.plan, state.journal)
    enter(state, *event.steps)


@evolve
def _roster_frozen(state: State, event: RosterFrozen) -> None:
    book = Book(event.division, event.event_period, event.members, event.service)
    state.plan.books.setdefault(book.key, book).roster = event.members


@evolve
def _books_closed(state: State, event: BooksClosed) -> None:
    for key in event.books:
        del state.plan.books[key]


@evolve
def _reductions_noted(state: State, event: ReductionsNoted) -> None:
    state.reductions = event.reductions


@evolve
def _outlook_changed(state: State, event: OutlookChanged) -> None:
    state.outlook = event
