"""What the margin service has to show."""

from backstop_margin import queries as margin
from backstop_views.sheet import Dollars, Sheet


def margin_sheets(state: margin.State) -> list[Sheet]:
    deposits = [
        (
            deposit.member,
            deposit.effective_on,
            Dollars(deposit.var_charge),
            Dollars(deposit.unadjusted - deposit.var_charge),
            Dollars(deposit.minimum_top_up),
            Dollars(deposit.excluded),
            Dollars(deposit.required),
        )
        for deposit in margin.latest_deposits(state)
    ]
    calls = [(call.member, call.portfolio, Dollars(call.amount)) for call in margin.calls_today(state)]
    sheets = [
        Sheet(
            "Required Fund Deposits, as last calculated",
            ("Member", "From", "VaR Charge", "Other charges", "To minimum", "Excluded", "Required"),
            deposits,
            note="Excluded: special charges and premiums, which do not count in loss allocation.",
        ),
        Sheet("Intraday calls today", ("Member", "Portfolio", "Amount"), calls),
        Sheet(
            "Doubtful data, at the last calculation",
            ("Member", "Portfolio", "Holds the charge up", "What"),
            [(member, doubt.portfolio, doubt.holds, str(doubt)) for member, doubt in margin.latest_doubts(state)],
            wrap=80,
        ),
        Sheet("Not calculated", ("Member", "Cause"), margin.not_calculated(state)),
    ]
    return [sheet for sheet in sheets if sheet.rows]
