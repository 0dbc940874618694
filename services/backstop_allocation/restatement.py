"""Running the facts again, as a house that always had them right would have, and keeping to the rounds noticed.

That house may by now have opened more rounds than this one, or opened them on other days. Its shares are the ones
that count. But members get their time to withdraw from each round, so the later ones wait to be noticed.
"""

from collections.abc import Iterable, Sequence
from datetime import date

from backstop_allocation.events import Restated
from backstop_allocation.facts import Fact
from backstop_allocation.plan import Book
from backstop_allocation.posting import post, posted
from backstop_allocation.rounds import open_next
from backstop_allocation.run import Foresight, ReachesBack, Run
from backstop_allocation.state import State
from backstop_allocation.waterfall import begin_day, take
from backstop_allocation.workings import Dated, Entry, InRound


def restate(state: State, journal: Sequence[Entry], since: int) -> Restated:
    """`journal` is the house's with some facts changed, added or taken out. What is before `since` stands."""
    foresight, since = Foresight(), min(since, len(journal) if state.out_of_step is None else state.out_of_step)
    while True:
        while 0 < since < len(journal) and not isinstance(journal[since], Fact):
            since -= 1
        replay = _Replay(state, journal[:since], foresight)
        try:
            replay.take_all([entry for entry in journal[since:] if isinstance(entry, Fact)])
        except ReachesBack as reach:
            since = min(since, reach.at)
        else:
            return replay.in_step_with_notices()


class _Replay:
    def __init__(self, state: State, standing: Sequence[Entry], foresight: Foresight) -> None:
        self._today, self._since = state.today, len(standing)
        self._steps: list[Entry] = []
        day = standing[-1].day if standing else date.min
        plan = posted(state.plan, standing)
        self._run = Run(plan, state.rulebook, state.calendar, day, state.plan.books, foresight)

    def take_all(self, facts: Sequence[Entry]) -> None:
        held: list[dict[str, int]] = [{}]
        for fact in reversed(facts):
            own = fact.holds if isinstance(fact, Fact) else {}
            held.append(held[-1] | {book: min(round, held[-1].get(book, round)) for book, round in own.items()})
        for fact in facts:
            self._run.held = held.pop()
            self._advance_to(fact.day)
            self._post(take(self._run, fact))
        self._run.held = {}
        self._advance_to(self._today)

    def in_step_with_notices(self) -> Restated:
        """At most one more round opens today, and a round that keeps a charge keeps its dates."""
        run, ran = self._run, len(self._steps)
        most = {key: self._most_rounds(book) for key, book in run.noticed.items()}
        for book in run.plan.books_in_order():
            while book.waiting and len(book.rounds) < most[book.key]:
                self._post(open_next(run, book))
        later = [isinstance(step, InRound) and step.round > most[step.book] for step in self._steps]
        apart = later.index(True) if True in later else ran if len(self._steps) > ran else None
        steps = [step for step, is_later in zip(self._steps, later, strict=True) if not is_later]
        for book in run.plan.books_in_order():
            own = [(round.opened_on, round.withdrawal_deadline) for round in book.rounds[: most[book.key]]]
            told = [(round.opened_on, round.withdrawal_deadline) for round in run.noticed[book.key].rounds]
            told = [*told, (self._today, run.withdrawal_deadline(self._today))][: len(own)]
            if own != told:
                steps.append(Dated(day=self._today, book=book.key, rounds=told))
                if apart is None and own[-1][0] != told[-1][0] and max(own[-1][1], told[-1][1]) >= self._today:
                    apart = ran
        return Restated(since=self._since, steps=steps, out_of_step=None if apart is None else self._since + apart)

    def _most_rounds(self, told: Book) -> int:
        is_closed = not told.rounds or self._today >= self._run.calendar.after(told.rounds[-1].withdrawal_deadline)
        return len(told.rounds) + is_closed

    def _advance_to(self, day: date) -> None:
        run = self._run
        while (
            due := min((run.next_round_on(b) for b in run.plan.books.values() if b.waiting), default=None)
        ) and due <= day:
            run.today = max(run.today, due)
            self._post(begin_day(run))
        run.today = max(run.today, day)

    def _post(self, steps: Iterable[Entry]) -> None:
        for step in steps:
            post(self._run.plan, step)
            self._steps.append(step)
