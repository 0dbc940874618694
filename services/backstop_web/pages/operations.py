"""The pages for operations, which hold every member's figures."""

from collections.abc import Iterator
from dataclasses import replace

from backstop_intake import queries as intake
from backstop_views.controls.approvals import approvals_sheet, operators_sheet
from backstop_views.sheet import json_key
from backstop_views.tables import clearing_fund, members, waterfall
from backstop_views.tables.cclf import cclf_sheets
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.headlines import house_headlines, owed_headlines, waterfall_steps
from backstop_views.tables.ledger import recoveries_sheet
from backstop_views.tables.margin import margin_sheets
from backstop_views.tables.services import services_sheet
from backstop_views.tables.suspense import accounts_sheet, suspense_sheet
from backstop_views.tables.unpaid import Owed
from backstop_web.page import Link, Page, Table
from backstop_web.pages.asking import Ask, table, tables, without


def overview(ask: Ask) -> Page:
    accounts = ask.states.allocation
    falls = [Table(sheet, cascade="Amount", key=json_key(sheet.title)) for sheet in waterfall_steps(accounts)]
    coming = table(deadlines_sheet(ask.states, brief=True), "Nothing falls due.")
    return Page(
        "Overview",
        "" if falls else "No loss has been reported.",
        list(house_headlines(accounts, Owed(accounts))),
        [*falls, table(waterfall.rounds_sheet(accounts)), coming],
        alerts=list(_alerts(ask)),
    )


def _alerts(ask: Ask) -> Iterator[Link]:
    services = ask.house.positions["services"].values() if ask.house.positions else ()
    for count, one, many, href in (
        (
            len(intake.waiting(ask.states.intake)),
            "command waits for approval",
            "commands wait for approval",
            "/approvals",
        ),
        (len(suspense_sheet(ask.states.allocation).rows), "item is in suspense", "items are in suspense", "/suspense"),
        (sum(not at["healthy"] for at in services), "service is not healthy", "services are not healthy", "/services"),
    ):
        if count:
            yield Link(f"{count:,} {one if count == 1 else many}", href)


def owed(ask: Ask) -> Page:
    accounts, all_owed = ask.states.allocation, Owed(ask.states.allocation)
    balances = without(members.balances_sheet(accounts), "Recoveries", "Credited")
    unpaid, *others = ask.named(all_owed.sheet, balances, waterfall.credits_sheet(accounts))
    shown = [table(unpaid, "Every notice is paid."), *tables(others)]
    return Page("Who owes what", "All figures are net of credits.", list(owed_headlines(all_owed)), shown)


def losses(ask: Ask) -> Page:
    accounts = ask.states.allocation
    rounds, *others = ask.named(
        waterfall.rounds_sheet(accounts),
        clearing_fund.claims_sheet(accounts),
        *clearing_fund.fund_sheets(ask.states.membership),
        members.caps_sheet(accounts),
        recoveries_sheet(ask.house.source),
    )
    return Page("Rounds and caps", tables=[table(rounds, "No round has opened."), *tables(others)])


def notices(ask: Ask) -> Page:
    summary = "The newest first. Each amount leads to its derivation."
    return Page("Notices", summary, tables=[table(ask.house.notices.sheet(), "No notice has been issued.")])


def cclf(ask: Ask) -> Page:
    sheets = ask.named(*cclf_sheets(ask.states.cclf))
    sheets.sort(key=lambda sheet: sheet.title == "CCLF amounts")
    summary = "The Capped Contingency Liquidity Facility, and its repos." if sheets else "The CCLF has not been sized."
    return Page("CCLF", summary, tables=tables(sheets))


def margin(ask: Ask) -> Page:
    replenish, *_ = clearing_fund.fund_sheets(ask.states.membership)
    sheets = ask.named(replenish, *margin_sheets(ask.states.margin))
    sheets.sort(key=lambda sheet: "calls" not in sheet.title.lower())
    sheets.append(replace(ask.house.notices.sheet(kind="margin."), title="Margin notices"))
    summary = "" if any(sheet.rows for sheet in sheets) else "No margin has been calculated or called."
    return Page("Margin", summary, tables=tables(sheets))


def suspense(ask: Ask) -> Page:
    held, known = suspense_sheet(ask.states.allocation), ask.named(accounts_sheet(ask.states.allocation))
    shown = [Table(held, "Nothing is in suspense.", alike="Direction"), *tables(known)]
    return Page("Suspense", "What the bank has reported that is nobody's yet.", tables=shown)


def approvals(ask: Ask) -> Page:
    if (controls := intake.controls(ask.states.intake)) is None:
        return Page("Approvals", "The house has no controls, so no command waits for a second person.")
    waiting = table(approvals_sheet(ask.states.intake), "No command is waiting.")
    return Page("Approvals", "Commands are approved at the console.", (), [waiting, table(operators_sheet(controls))])


def services(ask: Ask) -> Page:
    if ask.house.positions is None:
        return Page("Services", "This is a scenario, played with no services.")
    return Page("Services", "How far each has got, in commands.", tables=[table(services_sheet(ask.house.positions))])
