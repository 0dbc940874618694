"""What a rule of the waterfall can see. Each step that it yields is posted to `plan` before it resumes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from backstop.calendar import Calendar
from backstop.rulebooks.rulebook import Rulebook
from backstop_allocation.facts import Withdrew
from backstop_allocation.plan import Book, Plan, Round
from backstop_allocation.workings import FiguresForeseen


@dataclass
class Foresight:
    """Facts that bear on what came before them: withdrawals by book and round, and figures by event and division."""

    withdrawals: dict[tuple[str, int], list[Withdrew]] = field(default_factory=dict)
    figures: dict[tuple[str, str], list[FiguresForeseen]] = field(default_factory=dict)


class ReachesBack(Exception):
    """A fact bears on the journal from this place, and is now in the run's foresight. It has yielded no step."""

    def __init__(self, at: int) -> None:
        self.at = at


@dataclass
class Run:
    """`noticed` has the books as members know them. `held` has the rounds after which no other may open yet."""

    plan: Plan
    rulebook: Rulebook
    calendar: Calendar
    today: date
    noticed: Mapping[str, Book]
    foresight: Foresight = field(default_factory=Foresight)
    held: Mapping[str, int] = field(default_factory=dict)

    def withdrawal_deadline(self, first_notice_on: date) -> date:
        return self.calendar.after(first_notice_on, self.rulebook.loss_allocation.withdrawal_days.value)

    def next_round_on(self, book: Book) -> date:
        """The first Business Day after the withdrawal deadline (GSD Rule 4 §7; NSCC Rule 4 §4)."""
        if not (count := len(book.rounds)):
            return date.min
        if count >= self.held.get(book.key, count + 1):
            return date.max
        last = book.rounds[-1]
        told: Sequence[Round] = self.noticed[book.key].rounds[count - 1 : count + 1]
        if not told or told[0].opened_on != last.opened_on:
            return self.calendar.after(self.withdrawal_deadline(last.opened_on))
        # The calendar may have been amended since, and what members were told stands.
        return min([self.calendar.after(told[0].withdrawal_deadline), *(next.opened_on for next in told[1:])])
