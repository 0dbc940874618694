"""All that the live view shows at one moment."""

from dataclasses import dataclass
from typing import Any

from backstop_membership import queries as membership
from backstop_views.controls.approvals import approval_records, approvals_sheet
from backstop_views.sheet import Document, Sheet, as_records
from backstop_views.sources.source import Source
from backstop_views.tables.cclf import open_repos_sheet
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.names import with_names
from backstop_views.tables.services import services_sheet
from backstop_views.tables.unpaid import Owed
from backstop_views.tables.waterfall import rounds_sheet, waterfall_records, waterfall_sheet


@dataclass(frozen=True)
class Frame:
    """A scenario has no `positions`. While the house cannot be read, `trouble` says why, and the rest is stale."""

    title: str
    summary: str
    waterfall: Sheet
    lists: list[Sheet]
    figures: dict[str, Any]
    positions: dict[str, Any] | None = None
    trouble: str | None = None

    def document(self) -> Document:
        services = [services_sheet(self.positions)] if self.positions else []
        summary = f"{self.trouble} {self.summary}" if self.trouble else self.summary
        return Document(self.title, summary, [self.waterfall, *self.lists, *services])

    def record(self) -> dict[str, Any]:
        return self.figures | (self.positions or {"services": {}}) | {"trouble": self.trouble}

    def gist(self) -> dict[str, Any]:
        """What makes it worth showing again. The details of a service's health count the seconds, and do not."""
        record = self.record()
        return record | {"services": {name: service | {"detail": ""} for name, service in record["services"].items()}}


def frame_of(source: Source) -> Frame:
    state, accounts = source.states.membership, source.states.allocation
    rulebook, today = (state.rulebook.name, state.today) if state.opened_with else (None, None)
    owed, repos = Owed(accounts), source.states.cclf
    lists = {
        "rounds": rounds_sheet(accounts),
        "deadlines": deadlines_sheet(source.states),
        "unpaid": owed.sheet,
        "repos": open_repos_sheet(repos),
    }
    waterfalls = waterfall_records(accounts)
    figures = {"house": source.name, "rulebook": rulebook, "date": today, **owed.totals(), "waterfalls": waterfalls}
    figures |= {name: as_records(sheet) for name, sheet in lists.items()}
    figures["approvals"] = approval_records(source.states.intake)
    waiting = [approvals_sheet(source.states.intake)] if figures["approvals"] else []
    title = f"House {source.name}: " + (f"{rulebook} rulebook, {today}" if rulebook else "not open")
    summary = (
        f"Members owe {owed}.{owed.other_figures}" if waterfalls else "There has been no default or other loss event."
    )
    shown = with_names([*waiting, *lists.values()], membership.names(state))
    return Frame(title, summary, waterfall_sheet(accounts), shown, figures)
