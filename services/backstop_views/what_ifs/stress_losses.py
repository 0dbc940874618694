"""Reading each member's stress loss from a table."""

import sys
from pathlib import Path

from pydantic import Field

from backstop.contracts.base import Contract
from backstop.contracts.fields import Division, MemberId, SignedAmount
from backstop.failures import Unusable, printable
from backstop.money import Cents, parse_dollars
from backstop.service import Refusal, some_of
from backstop_files.shapes import shape_of
from backstop_files.sheets.reader import Table, read_table
from backstop_files.sheets.reading import Reading
from backstop_membership.queries import Membership, State
from backstop_views.what_ifs.stress import StressLosses


class StressRow(Contract):
    member: MemberId
    division: Division | None = None
    loss: SignedAmount = Field(description="The loss on closing out its portfolio, before its own deposit")


def read_stress_losses(path: Path, reading: Reading, state: State, division: str | None) -> StressLosses:
    """`division` is for the rows that name none. Those of members that cannot default today are passed over."""
    table = read_table(path, shape_of(StressRow), reading)
    losses: dict[str, dict[str, Cents]] = {}
    first_rows: dict[tuple[str, str], int] = {}
    gone = []
    for index, row in enumerate(table.rows):
        if (held := _membership(table, index, state, division)) is None or "loss" not in row:
            continue
        number, amount = table.place(index)[0], parse_dollars(row["loss"])
        if (first := first_rows.setdefault((held.member, held.division), number)) != number:
            table.faults.add(*table.place(index, "member"), f"{held.member} is in row {first} too, for {held.division}")
        elif amount < 0:
            table.faults.add(*table.place(index, "loss"), "a loss is positive: for a gain, write 0")
        elif not held.is_active_on(state.today):
            gone.append(f"{held.member} in {held.division}")
        else:
            losses.setdefault(held.member, {})[held.division] = amount
    table.faults.check()
    if not losses:
        raise Unusable(f"{path}: every member in it has already defaulted or left")
    if gone:
        print(printable(f"{path}: passed over, having defaulted or left: {some_of(gone)}"), file=sys.stderr)
    return losses


def _membership(table: Table, index: int, state: State, division: str | None) -> Membership | None:
    row = table.rows[index]
    if "member" not in row:
        return None
    member, named = row["member"], row.get("division", division)
    divisions = [named] if named else [name for name, members in state.members.items() if member in members]
    try:
        if not divisions:
            raise Refusal(f"{member} is not a member of {state.rulebook.corporation}")
        if len(divisions) > 1:
            raise Refusal(f"{member} is in {' and '.join(divisions)}: add a division column, or give --division")
        return state.membership(member, divisions[0])
    except Refusal as refusal:
        at_fault = "member" if named in (None, *state.rulebook.divisions) else "division"
        table.faults.add(*table.place(index, at_fault), str(refusal))
        return None
