"""Allocation's private events: the working behind its notices."""

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import Reduction
from backstop_allocation.workings import Entry


class StepTaken(Event, type="allocation.step_taken"):
    step: Entry


class Restated(Event, type="allocation.restated"):
    """The journal is now its first `since` entries, and then these.

    From `out_of_step`, the rounds as noticed differ from those of a house that made no mistake.
    """

    since: int
    steps: list[Entry]
    out_of_step: int | None


class BooksClosed(Event, type="allocation.books_closed"):
    """Their Event Period is cancelled."""

    books: list[str]


class ReductionsNoted(Event, type="allocation.reductions_noted"):
    reductions: list[Reduction]
