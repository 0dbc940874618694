"""What the margin service has to show."""

from backstop_console.views.terminal import Dollars, Sheet
from backstop_margin.state import State


def margin_sheets(state: State) -> list[Sheet]:
    members = sorted(state.members.items())
    deposits = [
        (
            name,
            deposit.effective_on,
            Dollars(deposit.var_charge),
            Dollars(deposit.unadjusted - deposit.var_charge),
            Dollars(deposit.minimum_top_up),
            Dollars(deposit.excluded),
            Dollars(deposit.required),
        )
        for name, member in members
        for deposit in (calculation.deposit for calculation in member.calculations[-1:])
    ]
    calls = [
        (name, call.portfolio, Dollars(call.amount))
        for name, member in members
        if member.called_on == state.today
        for call in member.calls
    ]
    sheets = [
        Sheet(
            "Required Fund Deposits, as last calculated",
            ("Member", "From", "VaR Charge", "Other charges", "To minimum", "Excluded", "Required"),
            deposits,
            note="Excluded: special charges and premiums, which do not count in loss allocation.",
        ),
        Sheet("Intraday calls today", ("Member", "Portfolio", "Amount"), calls),
        Sheet("Not calculated", ("Member", "Cause"), [(name, cause) for name, m in members for cause in m.refusal]),
    ]
    return [sheet for sheet in sheets if sheet.rows]
