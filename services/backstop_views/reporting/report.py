"""The report's contents, and its two forms."""

from collections.abc import Iterator

from backstop_membership.queries import names
from backstop_views.documents.markup import Markup, joined, tag
from backstop_views.documents.page import page, table
from backstop_views.documents.workbook import workbook
from backstop_views.reporting.timeline import timeline_sheet
from backstop_views.reporting.timeline_chart import timeline_chart
from backstop_views.reporting.waterfall_chart import waterfall_chart
from backstop_views.sheet import Document, Sheet
from backstop_views.sources.source import Source
from backstop_views.tables import clearing_fund, members, waterfall
from backstop_views.tables.cclf import cclf_sheets
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.headlines import headline_text, house_headlines
from backstop_views.tables.ledger import ledger_sheet, recoveries_sheet
from backstop_views.tables.margin import margin_sheets
from backstop_views.tables.names import with_names
from backstop_views.tables.suspense import accounts_sheet, suspense_sheet
from backstop_views.tables.unpaid import Owed


class Report:
    """It depends on the house alone, and not on the clock, so the same house gives the same page."""

    def __init__(self, source: Source) -> None:
        self._members, self._accounts = state, accounts = source.states.membership, source.states.allocation
        self._owed, self._totals = Owed(accounts), waterfall.period_totals(accounts)
        self.title = f"{state.rulebook.corporation} default management report, {state.today}"
        self.summary = f"House {source.name}, in US dollars. Not for members: it holds the figures of all of them."
        self._waterfall = waterfall.waterfall_sheet(accounts)
        self._sections: dict[str, list[Sheet]] = {
            "Timeline": [deadlines_sheet(source.states), timeline_sheet(source.notices())],
            "Losses": [self._waterfall, waterfall.rounds_sheet(accounts), clearing_fund.claims_sheet(accounts)],
            "Members": [
                members.balances_sheet(accounts),
                self._owed.sheet,
                members.caps_sheet(accounts),
                ledger_sheet(source),
                recoveries_sheet(source),
                members.standing_sheet(state, accounts, state.memberships(bool)),
            ],
            "Bank": [suspense_sheet(accounts), accounts_sheet(accounts)],
            "Clearing Fund": clearing_fund.fund_sheets(state),
            "CCLF": cclf_sheets(source.states.cclf),
            "Margin": margin_sheets(source.states.margin),
        }
        self._sections = {name: with_names(sheets, names(state)) for name, sheets in self._sections.items()}

    def html(self) -> bytes:
        sections = {name: joined(*map(table, sheets)) for name, sheets in self._sections.items()}
        sections["Timeline"] = joined(timeline_chart(self._members, self._accounts), sections["Timeline"])
        sections = {"Waterfall": joined(*self._charts()) or tag("p", "No loss has been reported.")} | sections
        anchors = {name: name.lower().replace(" ", "-") for name, content in sections.items() if content}
        return page(
            self.title,
            self.summary,
            tag("nav", *(tag("a", name, href=f"#{anchor}") for name, anchor in anchors.items())),
            tag("dl", *self._figures(), class_="figures"),
            *(tag("section", tag("h2", name), sections[name], id=anchor) for name, anchor in anchors.items()),
        )

    def xlsx(self) -> bytes:
        sheets = [sheet for sheets in self._sections.values() for sheet in sheets if sheet is not self._waterfall]
        return workbook(Document(self.title, self.summary, [self._waterfall, *sheets]))

    def _charts(self) -> Iterator[Markup]:
        books = {(book.event_period, book.name): book for book in self._accounts.books}
        for (day, division), totals in self._totals.items():
            if totals["reported"]:
                title, book = f"{division}, Event Period from {day}", books.get((day, division))
                yield joined(tag("h3", title), waterfall_chart(title, totals, book.rounds if book else []))

    def _figures(self) -> Iterator[Markup]:
        for label, amount, is_alarm in house_headlines(self._accounts, self._owed):
            yield tag("div", tag("dt", label), tag("dd", headline_text(amount)), class_="alarm" if is_alarm else None)
