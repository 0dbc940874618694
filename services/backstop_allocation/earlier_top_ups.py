"""Taking over the Board's money from a house of format 1, in which contribution spent it."""

from collections.abc import Iterator, Sequence

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import EarlierTopUp, EarlierUse, TopUpsHandedOver
from backstop_allocation import facts
from backstop_allocation.events import ReductionsNoted, Restated
from backstop_allocation.outlook import publish_outlook
from backstop_allocation.plan import ANY_EVENT
from backstop_allocation.state import State
from backstop_allocation.workings import Contributed, Entry


def take_over_top_ups(state: State, event: TopUpsHandedOver) -> Iterator[Event]:
    """The Board's money of format 1 enters the journal where it came and was spent. No amount changes."""
    yield ReductionsNoted(reductions=event.reductions)
    if not event.top_ups:
        return
    journal: list[Entry] = []
    coming = list(event.top_ups)
    for entry in state.journal:
        while coming and (
            coming[0].day < entry.day or (isinstance(entry, facts.Passed) and coming[0].after < entry.report)
        ):
            journal.append(_topped_up(coming.pop(0)))
        journal.append(_less_the_board(entry, event.uses))
    yield Restated(
        since=0, steps=[*journal, *map(_topped_up, coming)], out_of_step=None if state.out_of_step is None else 0
    )
    yield from publish_outlook(state)


def _topped_up(top_up: EarlierTopUp) -> Entry:
    return facts.ToppedUp(day=top_up.day, number=top_up.number, purpose=top_up.event or ANY_EVENT, amount=top_up.amount)


def _less_the_board(entry: Entry, uses: Sequence[EarlierUse]) -> Entry:
    def board(report: int, division: str) -> dict[str, int]:
        return {use.event or ANY_EVENT: use.amount for use in uses if (use.report, use.division) == (report, division)}

    if isinstance(entry, facts.Passed):
        own = {name: amount - sum(board(entry.report, name).values()) for name, amount in entry.contributions.items()}
        return entry.model_copy(update={"contributions": own})
    if isinstance(entry, Contributed) and (used := board(entry.report, entry.division)):
        return entry.model_copy(update={"contribution": entry.contribution - sum(used.values()), "board": used})
    return entry
