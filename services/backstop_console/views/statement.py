"""One member's account. It holds nothing of any other member's, so it can be sent to the member as it is."""

from dataclasses import replace

from backstop.money import usd
from backstop.topology import ALLOCATION, CCLF, MEMBERSHIP
from backstop_console.sources.source import Source
from backstop_console.views.cclf import cclf_statement
from backstop_console.views.clearing_fund import claims_sheet
from backstop_console.views.deadlines import deadlines_sheet
from backstop_console.views.document import Document
from backstop_console.views.ledger import ledger_sheet, recoveries_sheet
from backstop_console.views.members import balances_sheet, caps_sheet, memberships_of, standing_sheet
from backstop_console.views.terminal import Sheet, as_records, json_key
from backstop_console.views.unpaid import Owed


def statement_of(source: Source, member: str) -> tuple[Document, dict[str, object]]:
    state, accounts = source.state(MEMBERSHIP), source.state(ALLOCATION)
    memberships, claims = memberships_of(state, member), claims_sheet(accounts)
    owed = Owed(accounts, member)
    parts = {
        "memberships": standing_sheet(state, accounts, memberships),
        "accounts": balances_sheet(accounts, member),
        "ledger": ledger_sheet(source, member),
        "unpaid": owed.sheet,
        "recoveries": recoveries_sheet(source, member),
        "claims": replace(claims, title="Its own default", rows=[row for row in claims.rows if row[0] == member]),
        "caps": caps_sheet(accounts, member),
        "deadlines": deadlines_sheet(source.state, member),
    }
    cclf = cclf_statement(source.state(CCLF), member)
    record = {"member": member, "date": state.today} | owed.totals()
    record |= {name: as_records(sheet) for name, sheet in parts.items()}
    record["cclf"] = {json_key(sheet.title): as_records(sheet) for sheet in cclf}
    summary = f"On Loss Allocation Notices, {member} owes {owed}."
    for held in memberships:
        if held.deficiency and held.default is None and not held.has_left_by(state.today):
            summary += f" Its {held.division} deposit is {usd(held.deficiency)} short."
    name = next((f" ({held.name})" for held in memberships if held.name), "")
    title = f"{state.rulebook.corporation} statement for {member}{name}, on {state.today}"
    sheets = [_without_name(sheet) for sheet in (*parts.values(), *cclf)]
    return Document(title, summary, sheets), record


def _without_name(sheet: Sheet) -> Sheet:
    kept = [place for place, heading in enumerate(sheet.columns) if heading not in ("Member", "Name")]
    rows = [[row[place] for place in kept] for row in sheet.rows]
    return replace(sheet, columns=[sheet.columns[place] for place in kept], rows=rows)
