"""A member's own pages. Operations see them exactly as the member does."""

from dataclasses import replace

from backstop.failures import Unusable
from backstop_files.checking import amount_flag
from backstop_margin.queries import latest_deposits
from backstop_membership.queries import memberships_of
from backstop_views.explaining.particulars import components_sheet
from backstop_views.sheet import Dollars, Sheet
from backstop_views.tables import members
from backstop_views.tables.cclf import cclf_statement
from backstop_views.tables.clearing_fund import fund_sheets
from backstop_views.tables.deadlines import deadlines_sheet
from backstop_views.tables.headlines import Headline, owed_headlines
from backstop_views.tables.margin import margin_sheets
from backstop_views.tables.statement import statement_of
from backstop_views.tables.unpaid import Owed
from backstop_views.what_ifs.choice import divisions_with_a_choice, open_rounds
from backstop_web.page import Field, Form, Link, Page, Refused, Table
from backstop_web.pages.asking import Ask, own, table, tables

LATEST_NOTICES = 5

_CHOICE = (
    "Withdrawing limits a member to its Loss Allocation Cap. Here it means giving notice in the first round that is "
    "open to withdrawals, while no other member does. The further loss is what is left after any defaulter's resources "
    "and the Corporate Contribution."
)
_CCLF_AMOUNTS = {"Total": "Individual Total Amount", "Financed": "Financed", "Available": "Still available"}
_TRY_A_LOSS = Form("Work it out", [Field("loss", "Try a further loss, in dollars", "500,000,000")])


def directory(ask: Ask) -> Page:
    state = ask.states.membership
    memberships = state.memberships(lambda held: ask.rights.may_see(held.member))
    sheet = members.standing_sheet(state, ask.states.allocation, memberships)
    return Page("Members", tables=[table(sheet, "There is no member to show.")])


def overview(ask: Ask) -> Page:
    member, owed, sent = ask.subject, Owed(ask.states.allocation, ask.subject), _notices(ask)
    headlines = list(owed_headlines(owed))
    headlines += [Headline("Next payment due", day) for *_, day, overdue in owed.sheet.rows if not overdue][:1]
    shown = [
        table(own(owed.sheet, member), "It has no notice to pay."),
        table(deadlines_sheet(ask.states, member)),
        table(replace(sent, title="Latest notices", rows=sent.rows[:LATEST_NOTICES])),
    ]
    summary = f"On Loss Allocation Notices, {member} owes {owed}.{owed.other_figures}"
    return Page("Overview", summary, [*headlines, *_withdraw_by(ask)], shown, member)


def statement(ask: Ask) -> Page:
    document, _ = statement_of(ask.house.source, ask.subject)
    return Page("Statement", document.summary, tables=tables(document.sheets), member=ask.subject)


def notices(ask: Ask) -> Page:
    summary = "Its own, and those to all members. Each amount leads to its derivation."
    return Page("Notices", summary, tables=[table(_notices(ask), "It has been sent no notice.")], member=ask.subject)


def cclf(ask: Ask) -> Page:
    member, sent = ask.subject, replace(_notices(ask, "cclf."), title="CCLF notices")
    sheets = [own(sheet, member) for sheet in cclf_statement(ask.states.cclf, member)]
    summary = "What it may be called on to finance, and the repos it holds." if sheets else "It has no CCLF amount."
    links = _latest(ask, "cclf.amounts", "How its latest amount is derived")
    amounts = [dict(zip(sheet.columns, sheet.rows[0], strict=True)) for sheet in sheets if "Available" in sheet.columns]
    headlines = [Headline(label, row[column]) for row in amounts for column, label in _CCLF_AMOUNTS.items()]
    return Page("CCLF", summary, headlines, tables([*sheets, sent]), member, links)


def margin(ask: Ask) -> Page:
    member, states = ask.subject, ask.states
    standing = members.standing_sheet(states.membership, states.allocation, memberships_of(states.membership, member))
    deposits = [deposit for deposit in latest_deposits(states.margin) if deposit.member == member]
    replenish, *_ = fund_sheets(states.membership)
    sheets = [
        *(replace(components_sheet(deposit), title="Components of its deposit") for deposit in deposits),
        *(own(sheet, member) for sheet in (replenish, *margin_sheets(states.margin), standing)),
        replace(_notices(ask, "margin."), title="Margin notices"),
    ]
    return Page(
        "Margin",
        "" if deposits else "No margin has been calculated for it. Its required deposit is as operations recorded it.",
        [Headline(f"Required Fund Deposit from {each.effective_on}", Dollars(each.required)) for each in deposits],
        tables(sheets),
        member,
        _latest(ask, "margin.required_fund_deposit", "How its latest deposit is derived"),
    )


def withdrawal(ask: Ask) -> Page:
    member, title = ask.subject, "Stay or withdraw"
    if not divisions_with_a_choice(ask.states, member):
        return Page(title, "Only a Tier One member that has not defaulted has a cap to withdraw to.", member=member)
    try:
        loss = amount_flag("The further loss", text) if (text := ask.query.get("loss", "").strip()) else None
    except Unusable as error:
        raise Refused(400, "That is not an amount", f"{error}.") from None
    sheets = ask.what_ifs.choice(member, loss)
    shown = [Table(sheet, sheet.note, working=True) for sheet in sheets or ()]
    shown.append(table(own(members.caps_sheet(ask.states.allocation, member), member)))
    headlines = _withdraw_by(ask) or [Headline("Last day to withdraw", "No round is open to it")]
    return Page(title, _CHOICE, headlines, shown, member, form=_TRY_A_LOSS, pending=sheets is None)


def _withdraw_by(ask: Ask) -> list[Headline]:
    rounds = open_rounds(ask.states, ask.subject)
    return [Headline(f"Last day to withdraw, {book} round {number}", day) for book, number, day in rounds]


def _notices(ask: Ask, kind: str = "") -> Sheet:
    return own(ask.house.notices.sheet(ask.subject, kind), ask.subject)


def _latest(ask: Ask, kind: str, text: str) -> list[Link]:
    return [Link(text, f"/notices/{row[0]}") for row in _notices(ask, kind).rows[:1]]
