"""One member's account. It holds nothing of any other member's, so it can be sent to the member as it is."""

from dataclasses import replace

from backstop.money import usd
from backstop_membership import queries as membership
from backstop_views.sheet import Document, Sheet, as_records, json_key
from backstop_views.sources.source import Source
from backstop_views.tables.cclf import cclf_statement
from backstop_views.tables.clearing_fund import claims_sheet
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.ledger import ledger_sheet, recoveries_sheet
from backstop_views.tables.members import balances_sheet, caps_sheet, memberships_of, standing_sheet
from backstop_views.tables.unpaid import Owed


def statement_of(source: Source, member: str) -> tuple[Document, dict[str, object]]:
    state, accounts = source.states.membership, source.states.allocation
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
        "deadlines": deadlines_sheet(source.states, member),
    }
    cclf = cclf_statement(source.states.cclf, member)
    record = {"member": member, "date": state.today} | owed.totals()
    record |= {name: as_records(sheet) for name, sheet in parts.items()}
    record["cclf"] = {json_key(sheet.title): as_records(sheet) for sheet in cclf}
    summary = f"On Loss Allocation Notices, {member} owes {owed}.{owed.other_figures}"
    for call in membership.calls_to_replenish(state, member):
        summary += f" Its {call.division} deposit is {usd(call.deficiency)} short."
    name = next((f" ({held.name})" for held in memberships if held.name), "")
    title = f"{state.rulebook.corporation} statement for {member}{name}, on {state.today}"
    sheets = [_without_name(sheet) for sheet in (*parts.values(), *cclf)]
    return Document(title, summary, sheets), record


def _without_name(sheet: Sheet) -> Sheet:
    kept = [place for place, heading in enumerate(sheet.columns) if heading not in ("Member", "Name")]
    rows = [[row[place] for place in kept] for row in sheet.rows]
    return replace(sheet, columns=[sheet.columns[place] for place in kept], rows=rows)
