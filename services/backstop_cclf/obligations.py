"""Recording daily obligations."""

from collections.abc import Iterable, Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.cclf import ObligationRow, RecordObligations
from backstop.service import Refusal, some_of
from backstop_cclf.events import ObligationsRecorded
from backstop_cclf.members import check_members
from backstop_cclf.monitoring import monitor
from backstop_cclf.needs import History, Obligations
from backstop_cclf.state import State


def history_of(rows: Iterable[ObligationRow], today: date) -> History:
    """A row may be repeated, but not contradicted."""
    history: History = {}
    clashes = set()
    for row in rows:
        day, obligations = row.date or today, Obligations.of(row)
        if history.setdefault(day, {}).setdefault(row.member, obligations) != obligations:
            clashes.add(f"{row.member} on {day}")
    if clashes:
        raise Refusal(f"there are two different rows for {some_of(sorted(clashes))}: give one for a member and day")
    return {day: dict(sorted(history[day].items())) for day in sorted(history)}


def record_obligations(state: State, command: RecordObligations) -> Iterator[Event]:
    check_members(state, (row.member for row in command.rows))
    given = history_of(command.rows, state.today)
    # The next day's settlements are known tonight. Anything later is a mistyped date.
    if max(given) > (next_day := state.calendar.after(state.today)):
        raise Refusal(f"{max(given)} is in the future: obligations can be recorded up to {next_day}")
    changed = {day: members for day in given if (members := _news(given[day], state.history.get(day, {})))}
    replaced = [
        f"{member} on {day}" for day in changed for member in changed[day] if member in state.history.get(day, ())
    ]
    if replaced and not command.correction:
        raise Refusal(
            f"a different row is already recorded for {some_of(replaced)}: to replace it, send it as a correction"
        )
    if changed:
        yield ObligationsRecorded(days=changed)
        yield from monitor(state, changed)


def _news(given: dict[str, Obligations], recorded: dict[str, Obligations]) -> dict[str, Obligations]:
    return {member: obligations for member, obligations in given.items() if recorded.get(member) != obligations}
