"""Where a house stands: what `run`, `simulate` and `status` show."""

from collections.abc import Callable
from typing import Any

from backstop.topology import ALLOCATION, CCLF, MARGIN, MEMBERSHIP
from backstop_console.views import clearing_fund, waterfall
from backstop_console.views.cclf import cclf_sheets
from backstop_console.views.margin import margin_sheets
from backstop_console.views.terminal import Sheet
from backstop_console.views.unpaid import unpaid_sheet

MOST_ROWS = 40

StateOf = Callable[[str], Any]


def standing(state_of: StateOf) -> list[Sheet]:
    allocation = state_of(ALLOCATION)
    return [
        *margin_sheets(state_of(MARGIN)),
        *cclf_sheets(state_of(CCLF)),
        waterfall.waterfall_sheet(allocation),
        waterfall.rounds_sheet(allocation),
        unpaid_sheet(allocation),
        waterfall.credits_sheet(allocation),
        clearing_fund.claims_sheet(allocation),
        *clearing_fund.fund_sheets(state_of(MEMBERSHIP)),
    ]
