"""What a further loss would find: the room, the Board's money, and the rounds of many cases at once."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING

from backstop.money import Cents
from backstop_allocation.caps import rooms
from backstop_allocation.facts import Passed
from backstop_allocation.in_hand import from_board
from backstop_allocation.plan import ANY_EVENT
from backstop_allocation.state import State

if TYPE_CHECKING:
    from backstop_allocation.sweeps.pool import Pool
    from backstop_allocation.sweeps.rounds import Rounds
    from backstop_allocation.sweeps.splits import Flags


def next_round_rooms(state: State, division: str, event: str) -> dict[str, Cents]:
    """The most of an event's loss that a further round could ask of each member."""
    book = state.book(division, state.waterfalls[division][event].event_period)
    return rooms(state.run(), book, event, len(book.rounds) + 1)


def board_money(state: State) -> Cents:
    """What the Board has added for any event, and is not yet spent."""
    return state.plan.board.get(ANY_EVENT, 0)


def board_shares(available: Cents, unmet: Mapping[str, Cents], weights: Mapping[str, Cents]) -> dict[str, Cents]:
    """What a new event's report would get of that, by division."""
    shares = from_board({ANY_EVENT: available}, "a new event", unmet, weights)
    return {division: sum(by_purpose.values()) for division, by_purpose in shares.items()}


def contributions_passed(state: State) -> Iterator[tuple[str, str, Cents]]:
    """By event and division, what contribution has said that it puts against each report."""
    for fact in state.journal:
        if isinstance(fact, Passed):
            yield from ((fact.event, division, amount) for division, amount in fact.contributions.items())


def pool(state: State, division: str, event_period: date) -> "Pool":
    """An Event Period's members as arrays. This and `sweep` load numpy, which no other question needs."""
    from backstop_allocation.sweeps.pool import Pool

    return Pool(state, state.book(division, event_period))


def sweep(pool: "Pool", ceased: "Flags") -> "Rounds":
    """The rounds of many cases at once. `ceased` has a row for each case, marking its defaulters."""
    from backstop_allocation.sweeps.rounds import Rounds

    return Rounds(pool, ceased)
