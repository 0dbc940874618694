"""Recording positions and securities. A book is sent whole every day, and only what has changed in it is stored."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.margin_positions import PositionRow, RecordPositions
from backstop.contracts.commands.margin_securities import RecordSecurities
from backstop.cusips import check_digit_fault
from backstop_margin.events import PositionsChanged, SecuritiesRecorded
from backstop_margin.holdings import Position, by_portfolio, by_security, positions_of
from backstop_margin.securities import changed_securities, is_unknown
from backstop_margin.state import State


def record_securities(state: State, command: RecordSecurities) -> Iterator[Event]:
    state.check_division(state.rules.division)
    yield SecuritiesRecorded(rows=changed_securities(state.securities, command.rows))


def record_positions(state: State, command: RecordPositions) -> Iterator[Event]:
    """An unknown security is accepted, and charged for, since refusing it would leave the rest unmargined."""
    state.check_members(row.member for row in command.rows)
    unknown: dict[tuple[str, str], dict[str, int]] = {}
    for place, row in enumerate(command.rows, 1):
        if _is_unrecognised(state, row):
            unknown.setdefault((row.member, row.portfolio), {}).setdefault(row.security, row.file_row or place)
    for (member, name), rows in by_portfolio(command.rows).items():
        portfolio = state.members[member].portfolios.get(name)
        before, after = by_security(portfolio.holdings.positions if portfolio else ()), by_security(positions_of(rows))
        replaced, resized = [], {}
        for security in sorted(after):
            old, new = before.get(security, []), after[security]
            if len(new) > 1:
                new.sort(key=repr)
            if len(old) == len(new) == 1 and _same_terms(old[0], new[0]):
                if old[0].size != new[0].size:
                    resized[security] = new[0].size
            elif old != new:
                replaced += new
        yield PositionsChanged(
            member=member,
            portfolio=name,
            replaced=replaced,
            resized=resized,
            closed=sorted(before.keys() - after.keys()),
            unknown_rows=unknown.get((member, name), {}),
        )


def _is_unrecognised(state: State, row: PositionRow) -> bool:
    if row.security in state.securities:
        return False
    lacks_terms = (row.kind is None or row.maturity is None) and is_unknown(*positions_of([row]))
    return lacks_terms or check_digit_fault(row.security) is not None


def _same_terms(one: Position, other: Position) -> bool:
    return one[:3] == other[:3] and one[4:] == other[4:]
