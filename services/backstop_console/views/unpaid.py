"""The Loss Allocation Notices that are not yet paid in full."""

from datetime import date
from typing import Any, NamedTuple

from backstop.money import usd
from backstop_allocation.state import State
from backstop_console.views.terminal import Dollars, Sheet
from backstop_console.views.waterfall import unpaid_notices


class Unpaid(NamedTuple):
    member: str
    division: str
    notice: str
    unpaid: Dollars
    due_on: date
    overdue: bool


class Owed:
    """By all members, or by one."""

    def __init__(self, state: State, member: str | None = None) -> None:
        found: list[dict[str, Any]] = unpaid_notices(state)
        rows = [Unpaid(**row) for row in found if member in (None, row["member"])]
        self.sheet = Sheet("Unpaid notices", ["Member", "Division", "Notice", "Unpaid", "Due", "Overdue"], rows)
        self.outstanding = sum(row.unpaid.cents for row in rows)
        self.overdue = sum(row.unpaid.cents for row in rows if row.overdue)

    def __str__(self) -> str:
        late = f", of which {usd(self.overdue)} is overdue" if self.overdue else ""
        return f"{usd(self.outstanding) if self.outstanding else 'nothing'}{late}"

    def totals(self) -> dict[str, object]:
        return {"outstanding": Dollars(self.outstanding), "overdue": Dollars(self.overdue)}
