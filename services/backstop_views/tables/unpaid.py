"""The Loss Allocation Notices that are not yet paid in full."""

from datetime import date
from typing import NamedTuple

from backstop.money import usd
from backstop_allocation import queries as allocation
from backstop_views.sheet import Dollars, Sheet


class Unpaid(NamedTuple):
    member: str
    division: str
    notice: str
    unpaid: Dollars
    due_on: date
    overdue: bool


def unpaid_notices(state: allocation.State, only: str | None = None) -> list[Unpaid]:
    """The soonest due first, and the largest first within a day."""
    found = allocation.unpaid(state, only)
    rows = (Unpaid(*owed[:3], Dollars(owed.unpaid), owed.due_on, owed.overdue) for owed in found)
    return sorted(rows, key=lambda row: (row.due_on, -row.unpaid.cents, row.member, row.division, row.notice))


def unpaid_sheet(state: allocation.State) -> Sheet:
    rows = [
        [row.member, row.division, row.notice, row.unpaid, row.due_on, "overdue" if row.overdue else ""]
        for row in unpaid_notices(state)
    ]
    return Sheet(f"Who owes what, on {state.today}", ["Member", "Division", "Notice", "Unpaid", "Due", ""], rows)


class Owed:
    """By all members, or by one."""

    def __init__(self, state: allocation.State, member: str | None = None) -> None:
        rows = unpaid_notices(state, member)
        self.sheet = Sheet("Unpaid notices", ["Member", "Division", "Notice", "Unpaid", "Due", "Overdue"], rows)
        self.repaid = allocation.repaid(state, member)
        self.outstanding = sum(row.unpaid.cents for row in rows)
        self.overdue = sum(row.unpaid.cents for row in rows if row.overdue)

    def __str__(self) -> str:
        late = f", of which {usd(self.overdue)} is overdue" if self.overdue else ""
        return f"{usd(self.outstanding) if self.outstanding else 'nothing'}{late}"

    def totals(self) -> dict[str, object]:
        repaid = {name: Dollars(amount) for name, amount in self.repaid._asdict().items()}
        return {"outstanding": Dollars(self.outstanding), "overdue": Dollars(self.overdue), **repaid}

    @property
    def other_figures(self) -> str:
        """Sentences to follow what is owed, each with a space before it."""
        credited, credit, recovered = self.repaid
        return (
            f" Credits have taken {usd(credited)} off the notices." * bool(credited)
            + f" {usd(credit)} is overpaid, and stands as a credit." * bool(credit)
            + f" Recoveries credited come to {usd(recovered)}." * bool(recovered)
        )
